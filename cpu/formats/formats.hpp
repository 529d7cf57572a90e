// The table of instance formats, and reading and writing through it.
#pragma once

#include <vector>

#include "formats/output_file.hpp"
#include "formats/source.hpp"
#include "model/model.hpp"

namespace myrmex {

struct Format {
  std::string name;
  std::vector<std::string> suffixes;
  bool (*looks_like)(const Source&);
  Model (*read)(const Source&);
  /// Null if the format is only read. Throws InputError if the model does not fit.
  void (*write)(const Model&, OutputFile&);
};

std::span<const Format> formats();
const Format& find_format(std::string_view name);

/// The named format, else the one that the suffix says, else the one that the content suggests.
const Format& format_of(const Source& source, std::string_view name = {});

Model read_model(const std::string& path, std::string_view format = {}, const Stop& stop = {},
                 const Warn& warn = {});

/// In the named format, else the one that the suffix says.
void write_model(const Model& model, const std::string& path, std::string_view format = {});

}  // namespace myrmex
