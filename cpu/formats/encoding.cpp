#include "formats/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "myrmex/error.hpp"

namespace myrmex::core {
namespace {

using namespace std::string_view_literals;

/// The text in UTF-8, or nothing if it is not valid in `encoding`.
std::optional<std::string> transcode(std::string_view text, const char* encoding,
                                     const Stop& stop) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(opened) == -1) {
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string converted;
  char* input = const_cast<char*>(text.data());
  for (size_t input_left = text.size(); input_left > 0;) {
    stop.throw_if_requested();
    std::array<char, size_t{1} << 16U> chunk;
    char* output = chunk.data();
    size_t output_left = chunk.size();
    if (iconv(opened, &input, &input_left, &output, &output_left) == static_cast<size_t>(-1) &&
        errno != E2BIG) {
      return std::nullopt;
    }
    converted.append(chunk.data(), output);
  }
  return converted;
}

/// Without a mark, UTF-16 shows in the zero half of its first ASCII characters.
const char* wide_encoding(std::string_view text) {
  if (text.starts_with("\xff\xfe\0\0"sv) || text.starts_with("\0\0\xfe\xff"sv)) {
    return "UTF-32";
  }
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) {
    return "UTF-16";
  }
  if (text.size() >= 4 && (text[0] == 0) != (text[1] == 0) && (text[0] == 0) == (text[2] == 0) &&
      (text[1] == 0) == (text[3] == 0)) {
    return text[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  }
  return nullptr;
}

bool is_ascii(std::string_view text) {
  uint64_t all = 0;
  for (uint64_t eight = 0; text.size() >= sizeof eight; text.remove_prefix(sizeof eight)) {
    std::memcpy(&eight, text.data(), sizeof eight);
    all |= eight;
  }
  for (const char byte : text) {
    all |= static_cast<unsigned char>(byte);
  }
  return (all & 0x8080808080808080) == 0;
}

void decode(Source& source) {
  std::string& text = source.text;
  if (const char* encoding = wide_encoding(text)) {
    auto converted = transcode(text, encoding, source.stop);
    if (!converted) {
      throw InputError(fmt::format("{}: starts as {} but is not valid", source.name, encoding));
    }
    text = std::move(*converted);
  }
  while (text.starts_with("\xef\xbb\xbf")) {
    text.erase(0, 3);
  }
  if (is_ascii(text) || transcode(text, "UTF-8", source.stop)) {
    return;
  }
  source.warn(fmt::format("{}: not UTF-8; reading it as Windows-1252", source.name));
  auto converted = transcode(text, "WINDOWS-1252", source.stop);
  text = converted ? std::move(*converted) : transcode(text, "ISO-8859-1", source.stop).value();
}

void unify_line_ends(std::string& text) {
  size_t kept = text.find('\r');
  if (kept == std::string::npos) {
    return;
  }
  for (size_t next = kept; next < text.size();) {
    // CR CR LF comes from writing CRLF in text mode.
    const size_t after = std::min(text.find_first_not_of('\r', next), text.size());
    if (after == text.size() || text[after] != '\n') {
      std::fill_n(text.data() + kept, after - next, '\n');
      kept += after - next;
    }
    next = std::min(text.find('\r', after), text.size());
    std::char_traits<char>::move(text.data() + kept, text.data() + after, next - after);
    kept += next - after;
  }
  text.resize(kept);
}

}  // namespace

void normalise_text(Source& source) {
  decode(source);
  unify_line_ends(source.text);
  // Old tools pad with NUL bytes, and DOS ends a file with Ctrl-Z.
  source.text.erase(source.text.find_last_not_of("\0\x1a"sv) + 1);
}

}  // namespace myrmex::core
