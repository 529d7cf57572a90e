#include "experiment/store.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <fstream>

namespace myrmex::core {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> run_files(const fs::path& folder) {
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder)) {
    const std::string name = entry.path().filename();
    if (name.starts_with("runs") && name.ends_with(".jsonl")) {
      files.push_back(entry.path());
    }
  }
  std::sort(files.begin(), files.end());
  return files;
}

/// Locks belong to the open file, so the system drops them however the process ends.
bool lock_range(const Descriptor& file, int command, short type, uint64_t first, uint64_t end) {
  flock range{};
  range.l_type = type;
  range.l_whence = SEEK_SET;
  range.l_start = static_cast<off_t>(first);
  range.l_len = static_cast<off_t>(end - first);
  while (fcntl(file.get(), command, &range) != 0) {
    if (errno == EAGAIN || errno == EACCES) {
      return false;
    }
    if (errno != EINTR) {
      throw ResourceError("cannot lock the result folder: " + last_system_error());
    }
  }
  return true;
}

/// Cuts off what follows the last line end. That run is made again.
bool drop_torn_line(const Descriptor& file) {
  const off_t size = lseek(file.get(), 0, SEEK_END);
  off_t end = size;
  while (end > 0) {
    std::array<char, 4096> chunk;
    const off_t start = std::max<off_t>(end - static_cast<off_t>(chunk.size()), 0);
    if (pread(file.get(), chunk.data(), end - start, start) != end - start) {
      return false;
    }
    const size_t kept = std::string_view(chunk.data(), end - start).rfind('\n') + 1;
    end = start + static_cast<off_t>(kept);
    if (kept > 0) {
      break;
    }
  }
  return end == size || ftruncate(file.get(), end) == 0;
}

Descriptor open_for_writing(const std::string& path) {
  Descriptor file(open(path.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
  if (!file.is_open()) {
    throw ResourceError(fmt::format("{}: cannot write: {}", path, last_system_error()));
  }
  return file;
}

}  // namespace

void for_each_record(const fs::path& folder, const std::function<void(const Record&)>& visit,
                     const Warn& warn) {
  for (const fs::path& path : run_files(folder)) {
    std::ifstream file(path, std::ios::binary);
    if (!file) {
      throw InputError(fmt::format("{}: cannot read: {}", path.string(), last_system_error()));
    }
    uint64_t number = 0;
    uint64_t damaged = 0;
    uint64_t first_damaged = 0;
    for (std::string line; std::getline(file, line) && !file.eof();) {
      ++number;
      if (const auto record = parse_record(line)) {
        visit(*record);
      } else if (line.find_first_not_of(" \t\r") != std::string::npos && damaged++ == 0) {
        first_damaged = number;
      }
    }
    if (damaged > 0 && warn) {
      warn(fmt::format("{}:{}: not a run's record; {} such lines are ignored", path.string(),
                       first_damaged, damaged));
    }
  }
}

Store::Store(const fs::path& folder, const Experiment& experiment, Shard shard,
             const Hardware& hardware)
    : path_(folder / (shard.count == 1
                          ? std::string("runs.jsonl")
                          : fmt::format("runs-{}-of-{}.jsonl", shard.index, shard.count))) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) {
    throw InputError(
        fmt::format("{}: cannot make the folder: {}", folder.string(), error.message()));
  }
  lock_ = open_for_writing(folder / ".lock");
  if (!lock_range(lock_, F_OFD_SETLK, F_WRLCK, shard.first_place(), shard.end_place())) {
    throw InputError(fmt::format("{}: another process is writing the same runs", folder.string()));
  }
  // The byte after the runs' places guards the manifest.
  lock_range(lock_, F_OFD_SETLKW, F_WRLCK, Shard::kPlaces, Shard::kPlaces + 1);
  if (!fs::exists(folder / "manifest.json") &&
      (!run_files(folder).empty() || fs::exists(folder / "summary.csv") ||
       fs::exists(folder / "report.html"))) {
    throw InputError(fmt::format("{} holds results but no manifest.json; choose another --output",
                                 folder.string()));
  }
  enrol_in_manifest(folder, experiment, hardware);
  lock_range(lock_, F_OFD_SETLK, F_UNLCK, Shard::kPlaces, Shard::kPlaces + 1);

  runs_ = open_for_writing(path_);
  // A writer of everything has the folder to itself, and can mend the other writers' files too.
  for (const fs::path& path : shard.count == 1 ? run_files(folder) : std::vector<fs::path>{path_}) {
    if (!drop_torn_line(open_for_writing(path))) {
      throw ResourceError(fmt::format("{}: cannot repair: {}", path.string(), last_system_error()));
    }
  }
}

Descriptor Store::hold_reports() const {
  Descriptor held = open_for_writing(fs::path(path_).replace_filename(".lock"));
  lock_range(held, F_OFD_SETLKW, F_WRLCK, Shard::kPlaces + 1, Shard::kPlaces + 2);
  return held;
}

void Store::append(std::string_view lines) {
  constexpr size_t kBufferBytes = size_t{1} << 18U;
  pending_ += lines;
  if (pending_.size() >= kBufferBytes) {
    flush();
  }
}

void Store::flush() {
  const std::string lines = std::exchange(pending_, {});
  for (std::string_view rest = lines; !rest.empty();) {
    const ssize_t written = write(runs_.get(), rest.data(), rest.size());
    if (written < 0 && errno != EINTR) {
      const std::string cause = last_system_error();
      drop_torn_line(runs_);
      throw ResourceError(
          fmt::format("{}: cannot write: {}. Run the same command again to go on", path_, cause));
    }
    rest.remove_prefix(std::max<ssize_t>(written, 0));
  }
}

void Store::sync() const {
  if (fdatasync(runs_.get()) != 0 && errno != EINVAL) {
    throw ResourceError(fmt::format("{}: cannot write: {}", path_, last_system_error()));
  }
}

}  // namespace myrmex::core
