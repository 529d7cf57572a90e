#include "formats/source.hpp"

#include <archive.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <memory>

#include "formats/encoding.hpp"
#include "model/limits.hpp"
#include "myrmex/error.hpp"
#include "support/descriptor.hpp"

namespace myrmex::core {
namespace {

using namespace std::string_view_literals;

/// Appends what `read_some(buffer, size)` gives until it gives nothing.
template <class ReadSome>
std::string drain(const Source& source, size_t expected_bytes, const ReadSome& read_some) {
  std::string bytes;
  bytes.reserve(expected_bytes);
  std::array<char, size_t{1} << 16U> chunk;
  while (const size_t count = read_some(chunk.data(), chunk.size())) {
    source.stop.throw_if_requested();
    if (std::max(expected_bytes, bytes.size() + count) > limits::kFileBytes) {
      throw InputError(fmt::format("{}: larger than the limit of {} MB", source.name,
                                   limits::kFileBytes >> 20U));
    }
    bytes.append(chunk.data(), count);
  }
  return bytes;
}

class InputFile {
 public:
  InputFile(const std::string& path, const Source& source)
      // Without O_NONBLOCK, opening a pipe would wait for its writer, past any deadline.
      : source_(source),
        descriptor_(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_NONBLOCK)) {
    if (!descriptor_.is_open()) {
      fail();
    }
  }

  [[nodiscard]] std::string read_all() const {
    struct stat status {};
    const bool regular = fstat(descriptor_.get(), &status) == 0 && S_ISREG(status.st_mode);
    const size_t size = regular ? static_cast<size_t>(status.st_size) : 0;
    if (size > limits::kFileBytes) {
      throw InputError(fmt::format("{}: {} MB is larger than the limit of {} MB", source_.name,
                                   size >> 20U, limits::kFileBytes >> 20U));
    }
    return drain(source_, size, [&](char* buffer, size_t room) { return read_some(buffer, room); });
  }

 private:
  size_t read_some(char* buffer, size_t room) const {
    constexpr int kPatienceMilliseconds = 20;
    while (true) {
      pollfd waiting{descriptor_.get(), POLLIN, 0};
      if (poll(&waiting, 1, kPatienceMilliseconds) > 0) {
        if (const ssize_t count = read(descriptor_.get(), buffer, room); count >= 0) {
          return static_cast<size_t>(count);
        }
        if (errno != EINTR && errno != EAGAIN) {
          fail();
        }
      }
      source_.stop.throw_if_requested();
    }
  }

  [[noreturn]] void fail() const {
    throw InputError(fmt::format("{}: cannot read: {}", source_.name, last_system_error()));
  }

  const Source& source_;
  Descriptor descriptor_;
};

bool is_compressed(std::string_view bytes) {
  const bool bzip2 = bytes.starts_with("BZh") && bytes.size() > 10 &&
                     (bytes.substr(4, 6) == "1AY&SY" || bytes.substr(4, 2) == "\x17\x72");
  constexpr std::array kMagic = {"\x1f\x8b"sv, "\xfd\x37zXZ\0"sv, "\x5d\0\0"sv,
                                 "\x28\xb5\x2f\xfd"sv};
  return bzip2 || std::any_of(kMagic.begin(), kMagic.end(),
                              [&](std::string_view magic) { return bytes.starts_with(magic); });
}

std::string decompress(const std::string& bytes, const Source& source) {
  const std::unique_ptr<archive, decltype(&archive_read_free)> reader(archive_read_new(),
                                                                      archive_read_free);
  const auto damaged = [&] {
    const char* cause = archive_error_string(reader.get());
    return InputError(fmt::format("{}: the compressed data are damaged or cut short: {}",
                                  source.name, cause != nullptr ? cause : "no details"));
  };
  for (const auto support : {archive_read_support_filter_gzip, archive_read_support_filter_bzip2,
                             archive_read_support_filter_xz, archive_read_support_filter_lzma,
                             archive_read_support_filter_zstd, archive_read_support_format_raw,
                             archive_read_support_format_empty}) {
    support(reader.get());
  }
  archive_entry* entry = nullptr;
  if (archive_read_open_memory(reader.get(), bytes.data(), bytes.size()) != ARCHIVE_OK) {
    throw damaged();
  }
  const int status = archive_read_next_header(reader.get(), &entry);
  if (status == ARCHIVE_EOF) {
    return {};
  }
  if (status != ARCHIVE_OK || archive_filter_code(reader.get(), 0) == ARCHIVE_FILTER_NONE) {
    throw damaged();
  }
  return drain(source, 0, [&](char* buffer, size_t room) {
    const la_ssize_t count = archive_read_data(reader.get(), buffer, room);
    return count >= 0 ? static_cast<size_t>(count) : throw damaged();
  });
}

}  // namespace

Source load_source(const std::string& path, const Stop& stop, const Warn& warn) {
  Source source{path == "-" ? "standard input" : path, {}, stop};
  if (warn) {
    source.warn = warn;
  }
  source.text = InputFile(path, source).read_all();
  if (is_compressed(source.text)) {
    source.text = decompress(source.text, source);
  }
  normalise_text(source);
  return source;
}

}  // namespace myrmex::core
