// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "common/name_pattern.hpp"

namespace thermal::tool {

/// The files of a recording: one, or a numbered series of which only the newest are kept.
class FileSeries {
 public:
  struct Settings {
    std::string name;
    bool is_numbered = false;
    uint64_t keep = 0;  ///< 0 keeps all.
    bool overwrite = false;
    bool syncs = false;  ///< Puts what is written on the medium twice a second, against a power cut.
  };

  /// Throws, before anything is changed, if the name is taken or its folder cannot be written to.
  explicit FileSeries(Settings settings);
  FileSeries(const FileSeries&) = delete;
  FileSeries& operator=(const FileSeries&) = delete;
  ~FileSeries() { stop_syncing(); }

  /// Creates the next file, empty, and deletes those that are then too old. Returns its path.
  std::string create_next();
  /// Whether a recording would replace or delete that file.
  [[nodiscard]] bool includes(const std::string& path) const;
  [[nodiscard]] bool is_numbered() const { return settings_.is_numbered; }
  /// Empty before the first file.
  [[nodiscard]] std::string first() const;
  [[nodiscard]] std::string last() const;
  /// Throws if the medium has failed to take what was written.
  void check() const;
  /// Puts the rest on the medium, and throws if that fails.
  void finish();

 private:
  void delete_oldest() const;
  void sync();
  void stop_syncing();

  const Settings settings_;
  const NamePattern names_;
  uint64_t first_number_ = 0;  ///< Of this run.
  uint64_t next_number_ = 0;

  /// Guards what follows. It is not held while the medium is waited for.
  mutable std::mutex mutex_;
  std::string first_;
  std::string last_;
  std::vector<std::shared_ptr<Descriptor>> unsynced_;  ///< The last is the current file.
  int sync_error_ = 0;

  Interrupt stop_;
  std::thread syncer_;
};

/// The error for a file that cannot be written.
Error write_error(const std::string& path, int error);

}  // namespace thermal::tool
