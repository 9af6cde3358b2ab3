// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <memory>
#include <mutex>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/name_pattern.hpp"

namespace thermal {

/// The files of a recording: one, or a numbered series of which only the newest are kept.
class FileSeries {
 public:
  struct Settings {
    std::string name;
    bool is_numbered = false;
    uint64_t keep = 0;  ///< 0 keeps all.
    bool overwrite = false;
  };

  /// Throws, before anything is changed, if the name is taken or its folder cannot be written to.
  explicit FileSeries(Settings settings);

  /// Creates the next file, empty, and deletes those that are then too old. Returns its path.
  std::string create_next(const Warn& warn);
  /// Whether a recording would replace or delete that file.
  [[nodiscard]] bool includes(const std::string& path) const;
  /// Throws if the current file has been deleted.
  void check() const;
  /// Puts what is written on the medium, against a power cut. Throws if that fails.
  void sync();
  /// Empty before the first file.
  [[nodiscard]] std::string first() const;
  [[nodiscard]] std::string last() const;

 private:
  void claim_name();
  void delete_oldest(const Warn& warn) const;

  const Settings settings_;
  const NamePattern names_;
  Descriptor claim_;           ///< The folder, with our locks on it.
  uint64_t first_number_ = 0;  ///< Of this run.
  uint64_t next_number_ = 0;

  /// Guards what follows. It is not held while the medium is waited for.
  mutable std::mutex mutex_;
  std::string first_;
  std::string last_;
  std::shared_ptr<Descriptor> current_;
  std::vector<std::shared_ptr<Descriptor>> unsynced_;  ///< Earlier files, and the folder.
};

/// The error for a file that cannot be written.
Error write_error(const std::string& path, int error);

}  // namespace thermal
