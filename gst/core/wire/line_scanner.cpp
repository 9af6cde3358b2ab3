// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/line_scanner.hpp"

#include <algorithm>

namespace thermal {
namespace {

// These bound the search, and with it the memory in use.
constexpr size_t kMaxBlanking = 16384;
constexpr size_t kMaxData = kMaxStride;
constexpr size_t kSearchStep = 4096;
constexpr size_t kRunBytes = 256 << 10;
constexpr size_t kLongestReach = 10;
constexpr uint64_t kSteadyLines = 3;

uint16_t restored_word(const uint8_t* at, Pairing order) {
  std::array<uint8_t, 2> word{};
  restore_order(at, word.data(), word.size(), order);
  return load<uint16_t>(word.data());
}

/// Bytes to skip to the next possible sync code. Every style has 7F or FF among a code's first four bytes.
size_t distance_to_candidate(ByteView input) {
  input = input.first(std::min(input.size(), kSearchStep));
  const auto marker = std::ranges::find_if(input, [](uint8_t byte) { return (byte & 0x7F) == 0x7F; });
  return std::max<ptrdiff_t>(1, marker - input.begin() - 3);
}

/// Measures the line that starts with `eav` at the head of `input`. Where it gives no shape,
/// `undecided` says whether more input could still give one.
std::optional<LineShape> measure_line(ByteView input, const CodeStyle& style, const Code& eav,
                                      bool& undecided) {
  const auto code_at = [&](size_t at) -> std::optional<Code> {
    undecided = undecided || at + style.reach() > input.size();
    return undecided ? std::nullopt : style.read(&input[at]);
  };
  const size_t step = style.words || style.order != Pairing::Straight ? 2 : 1;

  size_t sav_at = style.size();
  std::optional<Code> sav;
  while (!(sav = code_at(sav_at)) && !undecided && sav_at < kMaxBlanking) sav_at += step;
  if (!sav || sav->end || !sav->same_line(eav)) return std::nullopt;

  const size_t data_at = sav_at + style.size();
  for (size_t next = data_at + step; next <= data_at + kMaxData && !undecided; next += step) {
    if (next < input.size()) next += (distance_to_candidate(input.subspan(next)) - 1) / step * step;
    if (next > data_at + kMaxData) break;
    const auto next_eav = code_at(next);
    if (!next_eav || !next_eav->end) continue;
    const auto next_sav = code_at(next + sav_at);
    if (!next_sav || next_sav->end || !next_sav->same_line(*next_eav)) continue;

    LineShape shape{style, sav_at - style.size(), next - data_at, {}};
    shape.style.full_width =
        eav.full_width && sav->full_width && next_eav->full_width && next_sav->full_width;
    if (shape.blanking >= 2) {
      shape.blanking_word = restored_word(&input[style.size()], style.order);
    } else if (eav.blanking) {
      shape.blanking_word = restored_word(&input[data_at], style.order);
    }
    return shape;
  }
  return std::nullopt;
}

bool has_true_blanking(const LineShape& shape) {
  // The blanking of the 14-bit bus is not documented.
  if (shape.style.words && !shape.style.full_width) return true;
  return !shape.blanking_word || is_blanking_word(*shape.blanking_word);
}

}  // namespace

LineScanner::LineScanner(const StreamSettings& settings, Listener& listener) : listener_(listener) {
  const auto orders = settings.byte_swap ? std::vector{Pairing::Swapped, Pairing::SwappedAcross}
                                         : std::vector{Pairing::Straight};
  for (const Pairing order : orders) {
    // A 14-bit sync code can be shifted by at most 2 bits within a 16-bit word.
    styles_.push_back({true, order, std::min(settings.bit_shift, 2)});
    styles_.push_back({false, order, 0});
  }
}

void LineScanner::feed(ByteView input) {
  // Copy only enough input to finish the line that spans two buffers. The rest is scanned in place.
  while (!pending_.empty() && !input.empty()) {
    const size_t before = pending_.size();
    const size_t wanted = shape_ ? shape_->period() + kLongestReach : kSearchStep;
    const size_t lent = std::min(input.size(), wanted);
    append(pending_, input.first(lent));
    const size_t used = scan(pending_, false);
    if (used >= before) {
      pending_.clear();
      input = input.subspan(used - before);
    } else {
      drop_front(pending_, used);
      input = input.subspan(lent);
    }
  }
  if (pending_.empty()) append(pending_, input.subspan(scan(input, false)));
}

void LineScanner::release_line() {
  if (shape_ && pending_.size() == shape_->period() + overhang(shape_->style.order) &&
      deliver(pending_.data(), Lines::Next::Unknown)) {
    position_ += shape_->period();
    drop_front(pending_, shape_->period());
  }
}

void LineScanner::flush() {
  drop_front(pending_, scan(pending_, true));
  if (!shape_) return;
  const size_t period = shape_->period();
  if (pending_.size() > period && pending_.size() < period + shape_->style.size() &&
      shape_->style.starts_code(ByteView(pending_).subspan(period))) {
    pending_.resize(period);
  }
  release_line();
}

void LineScanner::reset() {
  pending_.clear();
  shape_.reset();
  listener_.gap();
}

size_t LineScanner::scan(ByteView input, bool end) {
  size_t used = 0;
  for (;;) {
    const ByteView rest = input.subspan(used);
    if (const int count = count_known_lines(rest); count > 0) {
      pass_on(rest.data(), known_->code, count,
              known_->code.blanking ? Lines::Next::Blanking : Lines::Next::Active);
      used += count * shape_->period();
      position_ += count * shape_->period();
      continue;
    }
    const bool by_position = shape_ && (shape_expected_ || line_measured_);
    const Step step = by_position ? take_line(rest) : lock_at(rest, end);
    if (step == Step::NeedMore) return used;
    const bool searched_here = line_measured_ || !by_position;
    line_measured_ = !by_position && step == Step::Done;
    if (step == Step::Failed && shape_) unlock();
    size_t advance = 0;
    if (by_position && step == Step::Done) advance = shape_->period();
    if (searched_here && step == Step::Failed) advance = distance_to_candidate(rest);
    used += advance;
    position_ += advance;
  }
}

LineScanner::Step LineScanner::lock_at(ByteView input, bool end) {
  if (input.size() < kLongestReach) return Step::NeedMore;
  for (const CodeStyle& style : styles_) {
    const auto eav = style.read(input.data());
    if (!eav || !eav->end) continue;
    // A word code with its bytes paired wrongly reads as FF 00 00 XY 00.
    if (!style.words && style.order != Pairing::Straight &&
        (restored_word(&input[4], style.order) & 0xFF) == 0) {
      continue;
    }
    bool undecided = false;
    if (const auto shape = measure_line(input, style, *eav, undecided)) {
      if (shape_ && shape_->same_timing(*shape)) return Step::Done;
      if (shape_) unlock();
      shape_ = shape;
      shape_expected_ = listener_.expects(*shape);
      true_blanking_ = has_true_blanking(*shape);
      known_.reset();
      lines_since_lock_ = 0;
      return Step::Done;
    }
    if (undecided && !end) return Step::NeedMore;
  }
  return Step::Failed;
}

uint64_t LineScanner::code_bytes(const uint8_t* at) const {
  return shape_->style.words ? load<uint64_t>(at) : load<uint32_t>(at);
}

/// How many lines at the head of the input repeat the known codes, and have another such line after them.
int LineScanner::count_known_lines(ByteView input) const {
  if (!shape_ || !shape_expected_ || !known_) return 0;
  const size_t period = shape_->period();
  const size_t sav_at = shape_->style.size() + shape_->blanking;
  // Limit the batch, so that its lines are still in the cache when they are copied.
  const int most = shape_->style.order == Pairing::Straight ? static_cast<int>(kRunBytes / period) + 1 : 1;
  int count = 0;
  for (; count < most && input.size() >= period + shape_->style.size();
       ++count, input = input.subspan(period)) {
    if (code_bytes(input.data()) != known_->eav || code_bytes(&input[sav_at]) != known_->sav ||
        code_bytes(&input[period]) != known_->eav) {
      break;
    }
  }
  return count;
}

LineScanner::Step LineScanner::take_line(ByteView input) {
  const size_t period = shape_->period();
  if (input.size() < period + shape_->style.reach()) return Step::NeedMore;
  CodeStyle style = shape_->style;
  auto next = style.read(&input[period]);
  if (!next || !next->end) {
    // A module that switches format ends its last line with a code of the other bus.
    style = {!style.words, style.order, 0};
    if (input.size() < period + style.reach()) return Step::NeedMore;
    next = style.read(&input[period]);
    if (!next || !next->end || !next->blanking || next->corrected) return Step::Failed;
  }
  return deliver(input.data(), next->blanking ? Lines::Next::Blanking : Lines::Next::Active) ? Step::Done
                                                                                             : Step::Failed;
}

bool LineScanner::deliver(const uint8_t* line, Lines::Next next) {
  const LineShape& shape = *shape_;
  const uint8_t* sav_at = line + shape.style.size() + shape.blanking;
  const auto eav = shape.style.read(line);
  const auto sav = shape.style.read(sav_at);
  if (!eav || !sav || !eav->end || sav->end || !sav->same_line(*eav)) return false;

  counts_.corrected += (eav->corrected ? 1 : 0) + (sav->corrected ? 1 : 0);
  if (!eav->corrected && !sav->corrected && overhang(shape.style.order) == 0) {
    known_ = {code_bytes(line), code_bytes(sav_at), *sav};
  }
  pass_on(line, *sav, 1, next);
  return true;
}

void LineScanner::pass_on(const uint8_t* line, const Code& code, int count, Lines::Next next) {
  const LineShape& shape = *shape_;
  lines_since_lock_ += count;
  if (lines_since_lock_ >= kSteadyLines && true_blanking_) counts_.steady_lines += count;
  const uint8_t* data = line + shape.period() - shape.data;
  if (shape.style.order != Pairing::Straight) {
    restored_.resize(shape.data);
    restore_order(data, restored_.data(), shape.data, shape.style.order);
    data = restored_.data();
  }
  listener_.take({shape, code, data, count, next, position_ + count * shape.period()});
}

void LineScanner::unlock() {
  // A damaged line can cause a false lock for one line. Losing that lock is not counted as another resync.
  if (lines_since_lock_ > 1) ++counts_.resyncs;
  shape_.reset();
  listener_.gap();
}

bool has_codes(ByteView bytes, const StreamSettings& settings) {
  struct NullListener : LineScanner::Listener {
    [[nodiscard]] bool expects(const LineShape& /*shape*/) const override { return false; }
    void take(const Lines& /*lines*/) override {}
    void gap() override {}
  } listener;
  LineScanner scanner(settings, listener);
  scanner.feed(bytes);
  return scanner.saw_codes();
}

}  // namespace thermal
