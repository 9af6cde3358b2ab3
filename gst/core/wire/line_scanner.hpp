// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <optional>
#include <vector>

#include "wire/codes.hpp"
#include "wire/layout.hpp"

namespace thermal {

/// The shape of the lines in a stream with codes: EAV, blanking, SAV, data.
struct LineShape {
  CodeStyle style;
  size_t blanking = 0;  ///< Bytes between EAV and SAV.
  size_t data = 0;      ///< Bytes between SAV and the next EAV.

  std::optional<uint16_t> blanking_word;

  [[nodiscard]] size_t period() const { return 2 * style.size() + blanking + data; }
  [[nodiscard]] bool same_timing(const LineShape& other) const {
    return style == other.style && blanking == other.blanking && data == other.data;
  }
};

/// Consecutive lines with the same F and V bits, whose sync codes were at the expected positions.
struct Lines {
  enum class Next { Active, Blanking, Unknown };

  const LineShape& shape;
  Code code;
  const uint8_t* first;  ///< The first line's data. The others follow at the shape's period.
  int count;
  Next next;     ///< What follows the last line; Unknown if the input ends there.
  uint64_t end;  ///< Position in the stream.

  [[nodiscard]] ByteView data(int index) const { return {first + index * shape.period(), shape.data}; }
};

/// Splits a byte stream into lines. It searches for sync codes until two lines agree, and then locks to their
/// period, because pixels can imitate a code. A line is copied only if it spans two inputs or is swapped.
class LineScanner {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    [[nodiscard]] virtual bool expects(const LineShape& shape) const = 0;
    virtual void take(const Lines& lines) = 0;
    /// The next line does not follow the last one directly.
    virtual void gap() = 0;
  };

  struct Counts {
    uint64_t corrected = 0;
    uint64_t resyncs = 0;
    /// Consecutive lines with valid blanking. Picture data does not produce these by chance.
    uint64_t steady_lines = 0;
  };

  LineScanner(const StreamSettings& settings, Listener& listener);

  void feed(ByteView input);
  /// Call at the end of a transport's buffer: delivers a complete line without waiting for the next EAV.
  void release_line();
  /// Call at the end of the input: delivers any complete lines among the pending bytes.
  void flush();
  /// Discards the pending bytes. Call it when the next input does not continue the last.
  void reset();

  [[nodiscard]] bool locked() const { return shape_.has_value(); }
  [[nodiscard]] bool saw_codes() const { return counts_.steady_lines > 0; }
  [[nodiscard]] const Counts& counts() const { return counts_; }

 private:
  enum class Step { Done, Failed, NeedMore };

  size_t scan(ByteView input, bool end);
  Step lock_at(ByteView input, bool end);
  [[nodiscard]] int count_known_lines(ByteView input) const;
  Step take_line(ByteView input);
  /// Checks the line's codes, and passes it on.
  bool deliver(const uint8_t* line, Lines::Next next);
  void pass_on(const uint8_t* line, const Code& code, int count, Lines::Next next);
  [[nodiscard]] uint64_t code_bytes(const uint8_t* at) const;
  void unlock();

  Listener& listener_;
  std::vector<CodeStyle> styles_;
  std::optional<LineShape> shape_;
  /// If false, every line is measured again. Two lines with a lost sync code between them look like one long
  /// line, and a lock to that doubled period would keep finding valid codes for ever.
  bool shape_expected_ = false;
  bool line_measured_ = false;
  /// The last line's codes, if they were flawless. Most lines repeat them, and need no decoding.
  struct KnownCodes {
    uint64_t eav;
    uint64_t sav;
    Code code;
  };
  std::optional<KnownCodes> known_;
  bool true_blanking_ = false;
  Bytes pending_;
  Bytes restored_;
  uint64_t position_ = 0;
  uint64_t lines_since_lock_ = 0;
  Counts counts_;
};

/// Whether the bytes contain several consecutive lines with sync codes.
bool has_codes(ByteView bytes, const StreamSettings& settings);

}  // namespace thermal
