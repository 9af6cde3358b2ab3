// SPDX-License-Identifier: LGPL-2.1-or-later
#include "media/record/file_series.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

#include <filesystem>

#include "base/text.hpp"

namespace thermal {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kEnding = ".mkv";

/// guard.mkv becomes guard-part%05d.mkv, unless the name has a number already. Without the word, a user's own
/// guard-260517.mkv would fit the pattern.
NamePattern pattern_of(const FileSeries::Settings& settings) {
  const std::string& name = settings.name;
  if (!lower_case(name).ends_with(kEnding))
    refuse(cat("A recording is a Matroska file. Let ", name, " end in .mkv."));
  if (!settings.is_numbered) return NamePattern::literal(name);
  if (NamePattern own(name); own.has_number()) return own;
  return NamePattern(std::string(name).insert(name.size() - kEnding.size(), "-part%05d"));
}

Error exists_error(const std::string& path) {
  return {Error::Kind::Busy, cat(path, " exists. Choose another name, or add --overwrite.")};
}

}  // namespace

Error write_error(const std::string& path, int error) {
  if (error == ENOSPC || error == EDQUOT) {
    return {Error::Kind::Io,
            cat("The disk is full, so ", path, " ends here. What it holds can be read. Make room, or ",
                "record with --split and --keep.")};
  }
  if (error == EFBIG) {
    return {Error::Kind::Io,
            cat(path, " has the largest size that is allowed there, and ends here. What it holds can ",
                "be read. Record with --split; a FAT32 card takes 4 GB in a file.")};
  }
  return {Error::Kind::Io,
          cat("Cannot write ", path, ": ", system_message(error),
              error == EIO ? ". Check the medium." : ". Choose a file in a folder that you may write to.")};
}

FileSeries::FileSeries(Settings settings) : settings_(std::move(settings)), names_(pattern_of(settings_)) {
  std::error_code ignored;
  if (settings_.is_numbered) {
    // A run goes on after the files of the one before, as after a reboot.
    const std::vector<uint64_t> numbers = names_.existing_numbers();
    if (!numbers.empty()) next_number_ = first_number_ = numbers.back() + 1;
  } else if (!settings_.overwrite && fs::exists(fs::symlink_status(settings_.name, ignored))) {
    throw exists_error(settings_.name);
  }
  fs::path folder = fs::absolute(settings_.name, ignored).parent_path();
  while (!fs::exists(folder, ignored) && folder.has_relative_path()) folder = folder.parent_path();
  if (access((folder / ".").c_str(), W_OK) != 0) throw write_error(settings_.name, errno);
  claim_name();
}

/// Keeps a recorder that deletes or replaces files apart from any other with the same name. The locks are on
/// two bytes of the folder, so they leave no file behind, and end with the program.
void FileSeries::claim_name() {
  if (claim_) return;
  claim_ = Descriptor(open((names_.folder() + ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  const std::string name = names_.path(0).substr(names_.folder().size());
  const auto writes =
      static_cast<off_t>(crc32_z(0, reinterpret_cast<const Bytef*>(name.data()), name.size()) >> 2 << 1);
  const off_t deletes = writes + 1;
  const bool is_destructive = settings_.is_numbered ? settings_.keep > 0 : settings_.overwrite;
  struct flock own {
    .l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = writes, .l_len = is_destructive ? 2 : 1
  };
  struct flock other {
    .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = is_destructive ? writes : deletes, .l_len = 1
  };
  // A folder that is not there yet is claimed with the first file.
  if (fcntl(claim_.get(), F_OFD_SETLK, &own) != 0 || fcntl(claim_.get(), F_OFD_GETLK, &other) != 0 ||
      other.l_type == F_UNLCK)
    return;
  throw Error(Error::Kind::Busy, cat("Another recorder is writing ", settings_.name,
                                     ", and one would delete the other's files. Choose another name."));
}

bool FileSeries::includes(const std::string& path) const {
  const auto is_it = [&](uint64_t number) {
    std::error_code ignored;
    return fs::equivalent(path, names_.path(number), ignored);
  };
  return settings_.is_numbered ? settings_.keep > 0 && std::ranges::any_of(names_.existing_numbers(), is_it)
                               : is_it(0);
}

std::string FileSeries::create_next(const Warn& warn) {
  check();
  std::error_code ignored;
  // If this fails, opening the file says why.
  fs::create_directories(names_.folder(), ignored);
  claim_name();
  const bool replaces = settings_.overwrite && !settings_.is_numbered;
  std::string path;
  Descriptor file;
  while (!file) {
    path = names_.path(next_number_++);
    const int fd =
        open(path.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC | O_NONBLOCK | (replaces ? O_TRUNC : O_EXCL), 0666);
    if (fd < 0 && errno != EEXIST) throw write_error(path, errno);
    if (fd < 0 && !settings_.is_numbered) throw exists_error(path);
    file = Descriptor(fd);
  }
  if (settings_.keep > 0) delete_oldest(warn);

  // A new file's name is in its folder, which must reach the medium too.
  auto folder = std::make_shared<Descriptor>(open((names_.folder() + ".").c_str(), O_RDONLY | O_CLOEXEC));
  const std::scoped_lock lock(mutex_);
  if (first_.empty()) first_ = path;
  last_ = path;
  // Without calls of sync(), only the newest stay open.
  constexpr size_t kMostOpen = 8;
  if (unsynced_.size() >= kMostOpen) unsynced_.clear();
  unsynced_.push_back(std::move(folder));
  if (current_) unsynced_.push_back(current_);
  current_ = std::make_shared<Descriptor>(std::move(file));
  return path;
}

void FileSeries::delete_oldest(const Warn& warn) const {
  std::vector<uint64_t> numbers = names_.existing_numbers();
  std::erase_if(numbers, [&](uint64_t number) { return number >= next_number_; });
  const auto size_of = [&](uint64_t number) {
    std::error_code error;
    const uintmax_t size = fs::file_size(names_.path(number), error);
    return error ? 0 : size;
  };
  uintmax_t largest = 0;
  for (const uint64_t number : numbers) largest = std::max(largest, size_of(number));
  // A service that fails and restarts every few seconds leaves stubs. If those counted, they would push all
  // real recordings out within minutes.
  constexpr uintmax_t kStubsInAFile = 50;
  for (uint64_t kept = 0; kept < settings_.keep && !numbers.empty(); numbers.pop_back()) {
    if (numbers.back() >= first_number_ || size_of(numbers.back()) >= largest / kStubsInAFile) ++kept;
  }
  for (const uint64_t number : numbers) {
    const std::string path = names_.path(number);
    if (unlink(path.c_str()) != 0 && errno != ENOENT)
      warn(cat("Cannot delete ", path, ": ", system_message(errno),
               ". Delete it yourself, or the disk will fill up."));
  }
}

void FileSeries::sync() {
  std::unique_lock lock(mutex_);
  auto files = std::exchange(unsynced_, {});
  if (current_) files.push_back(current_);
  lock.unlock();
  for (const auto& file : files) {
    if (!*file || fdatasync(file->get()) == 0 || errno == EINVAL) continue;
    const int error = errno;
    throw write_error(last(), error);
  }
}

void FileSeries::check() const {
  std::unique_lock lock(mutex_);
  const auto file = current_;
  const std::string path = last_;
  lock.unlock();
  if (struct stat status{}; file && fstat(file->get(), &status) == 0 && status.st_nlink == 0) {
    throw Error(Error::Kind::NotFound,
                cat(path, " was deleted while it was recorded, so its frames are lost. ",
                    "Find out what removes it or its folder, and record again."));
  }
}

std::string FileSeries::first() const {
  const std::scoped_lock lock(mutex_);
  return first_;
}

std::string FileSeries::last() const {
  const std::scoped_lock lock(mutex_);
  return last_;
}

}  // namespace thermal
