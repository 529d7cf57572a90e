#include "formats/output_file.hpp"

#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <system_error>
#include <utility>

#include "model/model.hpp"
#include "myrmex/error.hpp"

namespace myrmex::core {

OutputFile::OutputFile(std::string path) : path_(std::move(path)) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const auto status = fs::status(path_, ignored);
  if (path_ == "-") {
    stream_ = fdopen(dup(STDOUT_FILENO), "w");
  } else if (path_.starts_with("/dev/") && !path_.starts_with("/dev/shm/")) {
    stream_ = std::fopen(path_.c_str(), "a");
  } else if (path_.empty() || (fs::exists(status) && !fs::is_regular_file(status))) {
    stream_ = std::fopen(path_.c_str(), "w");
  } else {
    if (fs::exists(status) && fs::is_symlink(path_, ignored)) {
      path_ = fs::canonical(path_).string();
    }
    draft_path_ = fmt::format("{}.{}.tmp", path_, gettid());
    stream_ = std::fopen(draft_path_.c_str(), "w");
  }
  if (stream_ == nullptr) {
    fail();
  }
}

OutputFile::~OutputFile() {
  if (stream_ != nullptr) {
    std::fclose(stream_);
  }
  if (!draft_path_.empty()) {
    std::remove(draft_path_.c_str());
  }
}

void OutputFile::flush() {
  if (std::fwrite(pending_.data(), 1, pending_.size(), stream_) != pending_.size()) {
    fail();
  }
  pending_.clear();
}

void OutputFile::sync() {
  flush();
  if (std::fflush(stream_) != 0 || (fdatasync(fileno(stream_)) != 0 && errno != EINVAL)) {
    fail();
  }
}

void OutputFile::commit() {
  flush();
  if (std::fclose(std::exchange(stream_, nullptr)) != 0 ||
      (!draft_path_.empty() && std::rename(draft_path_.c_str(), path_.c_str()) != 0)) {
    fail();
  }
  draft_path_.clear();
}

void OutputFile::fail() const {
  const int cause = errno;
  const std::string message =
      fmt::format("{}: cannot write: {}", path_, std::generic_category().message(cause));
  if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG || cause == EIO) {
    throw ResourceError(message);
  }
  throw InputError(message);
}

}  // namespace myrmex::core
