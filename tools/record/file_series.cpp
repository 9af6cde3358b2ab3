// SPDX-License-Identifier: LGPL-2.1-or-later
#include "record/file_series.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>

#include "base/text.hpp"
#include "common/report.hpp"

namespace thermal::tool {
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
    // A run goes on behind the files of the one before, as after a reboot.
    const std::vector<uint64_t> numbers = names_.existing_numbers();
    if (!numbers.empty()) next_number_ = first_number_ = numbers.back() + 1;
  } else if (!settings_.overwrite && fs::exists(fs::symlink_status(settings_.name, ignored))) {
    throw exists_error(settings_.name);
  }
  fs::path folder = fs::absolute(settings_.name, ignored).parent_path();
  while (!fs::exists(folder, ignored) && folder.has_relative_path()) folder = folder.parent_path();
  if (access((folder / ".").c_str(), W_OK) != 0) throw write_error(settings_.name, errno);
  if (!settings_.syncs) return;
  syncer_ = std::thread([this] {
    while (stop_.sleep_until(Clock::now() + Milliseconds(500))) sync();
    sync();
  });
}

void FileSeries::stop_syncing() {
  stop_.raise();
  if (syncer_.joinable()) syncer_.join();
}

void FileSeries::finish() {
  stop_syncing();
  check();
}

bool FileSeries::includes(const std::string& path) const {
  const auto is_it = [&](uint64_t number) {
    std::error_code ignored;
    return fs::equivalent(path, names_.path(number), ignored);
  };
  return settings_.is_numbered ? settings_.keep > 0 && std::ranges::any_of(names_.existing_numbers(), is_it)
                               : is_it(0);
}

std::string FileSeries::create_next() {
  std::error_code ignored;
  // If this fails, opening the file says why.
  fs::create_directories(names_.folder(), ignored);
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
  if (settings_.keep > 0) delete_oldest();

  const std::scoped_lock lock(mutex_);
  if (first_.empty()) first_ = path;
  last_ = path;
  if (!settings_.syncs) return path;
  // A new file's name is in its folder, which must reach the medium too.
  unsynced_.push_back(
      std::make_shared<Descriptor>(open((names_.folder() + ".").c_str(), O_RDONLY | O_CLOEXEC)));
  unsynced_.push_back(std::make_shared<Descriptor>(std::move(file)));
  return path;
}

void FileSeries::delete_oldest() const {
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
  const auto files = unsynced_;
  if (files.size() > 1) unsynced_ = {files.back()};
  lock.unlock();
  for (const auto& file : files) {
    if (!*file || fdatasync(file->get()) == 0 || errno == EINVAL) continue;
    const int error = errno;
    const std::scoped_lock again(mutex_);
    sync_error_ = error;
  }
}

void FileSeries::check() const {
  const std::scoped_lock lock(mutex_);
  if (sync_error_ != 0) throw write_error(last_, sync_error_);
}

std::string FileSeries::first() const {
  const std::scoped_lock lock(mutex_);
  return first_;
}

std::string FileSeries::last() const {
  const std::scoped_lock lock(mutex_);
  return last_;
}

}  // namespace thermal::tool
