// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/input_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {

InputFile::InputFile(std::string path)
    : path_(std::move(path)), file_(open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC | O_NOCTTY)) {
  struct stat status {};
  if (!file_ || fstat(file_.get(), &status) != 0) {
    const int error = errno;
    if (error == EACCES) {
      throw Error(Error::Kind::Permission,
                  cat("No permission to read ", path_, ". Check its owner and mode."));
    }
    throw Error(Error::Kind::NotFound,
                cat("Cannot open ", path_, ": ", system_message(error), ". Check the path."));
  }
  if (S_ISDIR(status.st_mode)) {
    throw Error(Error::Kind::NotFound, cat(path_, " is a directory. Name a file in it."));
  }
  if (S_ISREG(status.st_mode)) length_ = status.st_size;
}

std::optional<size_t> InputFile::read(std::span<uint8_t> to, const Interrupt& interrupt) {
  for (;;) {
    // Poll first: read() on a FIFO returns end-of-file until a writer opens it, but poll() waits.
    if (!length_ &&
        interrupt.wait_readable(file_.get(), Clock::time_point::max()) != Interrupt::Wait::Ready) {
      return std::nullopt;
    }
    const ssize_t count = ::read(file_.get(), to.data(), to.size());
    if (count >= 0) return count;
    if (errno != EAGAIN && errno != EINTR) {
      throw Error(Error::Kind::Io, cat("Cannot read ", path_, ": ", system_message(errno),
                                       ". Check that it is a file or a FIFO, and the medium that it is on."));
    }
  }
}

void InputFile::rewind() {
  lseek(file_.get(), 0, SEEK_SET);
}

Bytes InputFile::read_at(uint64_t offset, size_t size) const {
  constexpr size_t kPage = 4096;
  Bytes bytes(std::min<uint64_t>(size, std::max(length_.value_or(0), offset) - offset));
  for (size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(file_.get(), &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count == 0) bytes.resize(done);
    if (count >= 0) {
      done += count;
    } else if (errno == EIO) {
      done += kPage - (offset + done) % kPage;
    } else if (errno != EINTR) {
      throw Error(Error::Kind::Io, cat("Cannot read ", path_, ": ", system_message(errno),
                                       ". Check the medium that it is on."));
    }
  }
  return bytes;
}

Bytes read_whole_file(const std::string& path, size_t limit) {
  InputFile file(path);
  const auto length = file.length();
  if (!length) refuse(cat(path, " is not a regular file. Save its content to one."));
  if (*length > limit) {
    refuse(cat(path, " has ", *length, " bytes, and the limit is ", limit,
               ". Check that it is the right file."));
  }
  Bytes bytes(*length);
  const Interrupt never;
  size_t done = 0;
  while (const size_t count = file.read(std::span(bytes).subspan(done), never).value_or(0)) done += count;
  bytes.resize(done);
  return bytes;
}

}  // namespace thermal
