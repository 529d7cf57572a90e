// A result folder. Runs are only ever appended, so a crash can at worst tear the last line.
#pragma once

#include "experiment/ledger.hpp"
#include "experiment/manifest.hpp"
#include "experiment/shard.hpp"
#include "support/descriptor.hpp"

namespace myrmex::core {

/// Calls `visit` for each record in the folder's runs*.jsonl files. A torn last line is passed
/// over in silence, and any other damaged line with a warning.
void for_each_record(const std::filesystem::path& folder,
                     const std::function<void(const Record&)>& visit, const Warn& warn = {});

/// The right to write one shard's runs to a folder. For one thread at a time.
class Store {
 public:
  /// Creates the folder or joins it. Throws InputError if it holds another experiment, or if
  /// another process is writing some of the same runs.
  Store(const std::filesystem::path& folder, const Experiment& experiment, Shard shard,
        const Hardware& hardware);

  /// Whole lines. They reach the file at the next `flush`, or sooner.
  void append(std::string_view lines);
  /// Throws ResourceError if the disk is full; the file then ends in a whole line.
  void flush();
  /// Waits until the disk has all that was flushed. Other threads may go on meanwhile.
  void sync() const;

  /// While the result is kept, no other process writes the reports.
  [[nodiscard]] Descriptor hold_reports() const;

 private:
  std::string path_;
  Descriptor lock_;
  Descriptor runs_;
  std::string pending_;
};

}  // namespace myrmex::core
