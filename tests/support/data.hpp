// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"
#include "base/error.hpp"

/// The reference data belongs to others and is not part of the project.
#define REQUIRE_REFERENCE_DATA() \
  if (!thermal::test::has_reference_data()) GTEST_SKIP() << "no reference data; see docs/testing.md"

namespace thermal::test {

bool has_reference_data();
std::string reference_path(const std::string& name);
Bytes read_file(const std::string& path);
inline Bytes reference(const std::string& name) {
  return read_file(reference_path(name));
}

/// "FF 00 0080" as bytes.
Bytes hex(std::string_view text);
Bytes bytes_of(std::string_view text);
Bytes bytes_of(const std::vector<uint16_t>& words);
std::vector<uint16_t> words_of(ByteView bytes);
Bytes concat(std::initializer_list<ByteView> parts);
Bytes repeat(ByteView bytes, int times);
Bytes noise(size_t size, unsigned seed);

/// A folder that is removed with its content.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(const std::string& name) const { return path_ + "/" + name; }
  std::string write(const std::string& name, ByteView content) const;

 private:
  std::string path_;
};

/// The text of the Error that `action` throws.
template <class Action>
std::string error_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "(no error)";
}

/// The memory that this process holds.
size_t resident_bytes();

/// Polls for up to `seconds`.
bool eventually(const std::function<bool()>& condition, double seconds = 20);

}  // namespace thermal::test
