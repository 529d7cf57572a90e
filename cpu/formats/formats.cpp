#include "formats/formats.hpp"

#include <algorithm>
#include <filesystem>

#include "formats/csp.hpp"
#include "formats/wcsp.hpp"
#include "myrmex/error.hpp"
#include "support/text.hpp"

namespace myrmex {
namespace {

bool is_compression_suffix(const std::filesystem::path& suffix) {
  return suffix == ".gz" || suffix == ".bz2" || suffix == ".xz" || suffix == ".lzma" ||
         suffix == ".zst";
}

const Format* format_by_suffix(const std::filesystem::path& path) {
  for (const Format& format : formats()) {
    if (std::count(format.suffixes.begin(), format.suffixes.end(), path.extension()) > 0) {
      return &format;
    }
  }
  return nullptr;
}

}  // namespace

std::span<const Format> formats() {
  static const std::vector<Format> table = {
      {"csp", {".csp"}, looks_like_csp, read_csp, write_csp},
      {"wcsp", {".wcsp"}, looks_like_wcsp, read_wcsp, write_wcsp},
  };
  return table;
}

const Format& find_format(std::string_view name) {
  for (const Format& format : formats()) {
    if (format.name == lower_case(name)) {
      return format;
    }
  }
  throw InputError(unknown_name("format", name, names_of(formats())));
}

const Format& format_of(const Source& source, std::string_view name) {
  if (!name.empty()) {
    return find_format(name);
  }
  std::filesystem::path path = lower_case(source.name);
  if (is_compression_suffix(path.extension())) {
    path.replace_extension();
  }
  if (const Format* format = format_by_suffix(path)) {
    return *format;
  }
  for (const Format& format : formats()) {
    if (format.looks_like != nullptr && format.looks_like(source)) {
      return format;
    }
  }
  throw InputError(fmt::format("{}: cannot tell the format; name it with --format ({})",
                               source.name, fmt::join(names_of(formats()), ", ")));
}

Model read_model(const std::string& path, std::string_view format, const Stop& stop,
                 const Warn& warn) {
  const Source source = load_source(path, stop, warn);
  return format_of(source, format).read(source);
}

void write_model(const Model& model, const std::string& path, std::string_view format) {
  const Format* chosen = format.empty() ? format_by_suffix(lower_case(path)) : &find_format(format);
  if (chosen == nullptr || chosen->write == nullptr) {
    std::vector<std::string> writable;
    for (const Format& each : formats()) {
      if (each.write != nullptr) {
        writable.push_back(each.suffixes.front());
      }
    }
    throw InputError(
        fmt::format("{}: expected a name that ends in one of {}", path, fmt::join(writable, ", ")));
  }
  OutputFile file(path);
  chosen->write(model, file);
  file.commit();
}

}  // namespace myrmex
