// SPDX-License-Identifier: LGPL-2.1-or-later
#include "base/output_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>
#include <filesystem>
#include <random>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

bool is_taken(const std::string& path) {
  struct stat status {};
  return lstat(path.c_str(), &status) == 0;
}

/// Returns errno, or 0.
int rename_to_free_name(const std::string& from, const std::string& to) {
  if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0) return 0;
  if (errno != EINVAL && errno != ENOSYS) return errno;
  // NFS and FUSE do not support RENAME_NOREPLACE, so check and rename in two steps.
  if (is_taken(to)) return EEXIST;
  return rename(from.c_str(), to.c_str()) == 0 ? 0 : errno;
}

}  // namespace

OutputFile::OutputFile(std::string path, bool overwrite) : path_(std::move(path)), overwrite_(overwrite) {
  if (!overwrite_ && is_taken(path_)) fail(EEXIST);
  const std::string hidden =
      std::filesystem::path(path_).replace_filename(cat(".thermal-", std::random_device()(), ".part"));
  file_ = Descriptor(open(hidden.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666));
  if (!file_) fail(errno);
  hidden_path_ = hidden;
}

OutputFile::~OutputFile() {
  if (!hidden_path_.empty()) unlink(hidden_path_.c_str());
}

void OutputFile::append(ByteView bytes) {
  for (ByteView rest = bytes; !rest.empty();) {
    const ssize_t count = write(file_.get(), rest.data(), rest.size());
    if (count < 0 && errno != EINTR) {
      const int error = errno;
      fail(ftruncate(file_.get(), length_) == 0 ? error : errno);
    }
    rest = rest.subspan(std::max<ssize_t>(count, 0));
  }
  length_ += static_cast<off_t>(bytes.size());
}

/// This comes before renaming: it reports a full network disk, and a power cut cannot leave an empty file.
void OutputFile::sync() const {
  if (fdatasync(file_.get()) != 0 && errno != EINVAL) fail(errno);
}

void OutputFile::finish() {
  if (!overwrite_) {
    if (!finish_as(path_)) fail(EEXIST);
    return;
  }
  sync();
  if (rename(hidden_path_.c_str(), path_.c_str()) != 0) fail(errno);
  hidden_path_.clear();
}

bool OutputFile::finish_as(const std::string& path) {
  sync();
  const int error = rename_to_free_name(hidden_path_, path);
  if (error != 0 && error != EEXIST) fail(error);
  if (error == 0) hidden_path_.clear();
  return error == 0;
}

void OutputFile::fail(int error) const {
  if (error == EEXIST)
    throw Error(Error::Kind::Busy,
                cat(path_, " exists. Choose another name, or allow it with the option overwrite."));
  const bool is_full = error == ENOSPC || error == EDQUOT || error == EFBIG;
  throw Error(error == EACCES   ? Error::Kind::Permission
              : error == ENOENT ? Error::Kind::NotFound
                                : Error::Kind::Io,
              cat("Cannot write ", path_, ": ", system_message(error), ". ",
                  is_full ? "Make room, or write to another disk."
                          : "Choose a file in a folder that you may write to."));
}

}  // namespace thermal
