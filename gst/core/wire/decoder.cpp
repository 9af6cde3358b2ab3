// SPDX-License-Identifier: LGPL-2.1-or-later
#include "wire/decoder.hpp"

#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "wire/diagnosis.hpp"

namespace thermal {
namespace {

/// Enough for several of the longest lines, so that codes show if there are any.
constexpr size_t kSampleBytes = 128 << 10;
/// Frames of one unknown shape, or buffers of no known size, after which waiting is pointless.
constexpr int kMaxUnknownFrames = 3;

/// Lines of a known length can be damage for longer.
constexpr int kMaxDamagedFrames = 50;

/// Whether the bus is idle, as before a module sends video and codes. A picture alone may be black in part.
bool shows_idle_bus(const Layout& layout, ByteView frame, size_t stride) {
  if (layout.packing->codes != Codes::Usual) return false;
  int idle = 0;
  for (size_t at = 0; at + layout.line_bytes() <= frame.size(); at += stride) {
    idle += is_idle(frame.subspan(at, layout.line_bytes())) ? 1 : 0;
  }
  return idle > (layout.has_temperature() ? 0 : layout.lines() / 2);
}

}  // namespace

Decoder::Decoder(const StreamSettings& settings, FrameSink& sink)
    : settings_(settings),
      layouts_(candidates(settings)),
      lines_(settings.data_lines, settings.byte_swap),
      unpacker_(sink, settings.bit_shift),
      assembler_(layouts_, settings.stride, unpacker_),
      scanner_(settings, assembler_),
      cutter_(settings, unpacker_),
      sync_(first_sync()) {}

void Decoder::feed(ByteView piece) {
  piece = lines_.restore(piece);
  if (piece.empty()) return;
  if (!layouts_.front().has_size()) {
    refuse(
        "format=y16 takes its size from a V4L2 node or from video caps, and this input is only "
        "bytes. Set width and height.");
  }
  const bool first = bytes_ == 0;
  note(piece);
  if (first && sync_ != Sync::Embedded) choose_plain_layout(piece);
  if (!plain_layout_ && sync_ == Sync::Auto) sync_ = Sync::Embedded;
  while (sync_ == Sync::Auto && !piece.empty()) piece = decide_sync(piece);
  if (sync_ == Sync::Embedded) scan(piece);
  if (sync_ == Sync::External && plain_layout_) cut(piece, piece_is_frame_);
  check_progress();
}

void Decoder::cut(ByteView piece, bool is_frame) {
  const auto coded = cutter_.feed(*plain_layout_, piece, is_frame);
  if (!coded) return;
  sync_ = Sync::Embedded;
  plain_layout_.reset();
  scanner_.reset();
  assembler_.finish();
  scan(*coded);
}

/// The layout that a byte stream has if it turns out to have no codes.
void Decoder::choose_plain_layout(ByteView first_piece) {
  for (const Layout& layout : layouts_) {
    if (layout.packing->large_picture && starts_with_temperatures(layout, first_piece)) {
      plain_layout_ = layout;
      piece_is_frame_ = !length_ && first_piece.size() == frame_bytes(layout, settings_.stride);
      return;
    }
  }
  plain_layout_ = unambiguous(filling(layouts_, first_piece.size(), settings_.stride, true), settings_);
  // A piece may have the size of another format's frame by chance, so the model's default goes first.
  piece_is_frame_ =
      !length_ && plain_layout_ &&
      (settings_.model == nullptr || plain_layout_->packing->format == layouts_.front().packing->format);
  if (piece_is_frame_) return;
  plain_layout_ = unambiguous(layouts_, settings_);
  const auto has_first_format = [&](const Layout& layout) {
    return layout.packing->format == layouts_.front().packing->format;
  };
  if (!length_ || (settings_.format == Format::Auto && !std::ranges::all_of(layouts_, has_first_format)))
    return;
  // Among the sizes of one format, a file's length may single one out.
  const auto whole = filling(layouts_, *length_, settings_.stride, false);
  if (const auto layout = unambiguous(whole, settings_);
      layout &&
      (!plain_layout_ || layout->packing == plain_layout_->packing || layout->packing->large_picture)) {
    plain_layout_ = layout;
  }
}

/// Holds the first frame's worth of bytes while looking for codes in them. Returns the rest of the piece.
ByteView Decoder::decide_sync(ByteView piece) {
  const size_t frame = frame_bytes(*plain_layout_, settings_.stride);
  // A camera whose format never has codes must not wait for them. A file shows a wrong format at no cost.
  const bool is_brief = piece_is_frame_ || (!length_ && plain_layout_->packing->codes == Codes::Never);
  const size_t wanted = is_brief ? frame : std::max(frame, kSampleBytes);
  const ByteView part = piece.first(std::min(piece.size(), wanted - sample_.size()));
  append(sample_, part);
  scan(part);
  if (scanner_.saw_codes() || sample_.size() == wanted) judge_sample();
  return piece.subspan(part.size());
}

bool Decoder::is_plain(ByteView sample) const {
  const Layout& layout = *plain_layout_;
  const size_t frame = frame_bytes(layout, settings_.stride);
  if (scanner_.saw_codes() || unpacker_.frames() > 0 || sample.size() < frame ||
      receiver_advice(sample, settings_)) {
    return false;
  }
  const bool whole_frames = piece_is_frame_ || length_.value_or(1) % frame == 0;
  if (shows_idle_bus(layout, sample.first(frame), row_step(layout, settings_.stride))) {
    return whole_frames && !layout.has_temperature();
  }
  return whole_frames || looks_like_picture(layout, sample, settings_);
}

void Decoder::judge_sample() {
  if (plain_layout_->packing->format == Format::LvcmosDrc && settings_.bit_shift == 0 &&
      looks_like_grey_bytes(sample_, settings_.byte_swap)) {
    plain_layout_->packing = &packings::kDrcBytes;
  }
  // Whole frames of blanking decide nothing.
  const size_t frame = frame_bytes(*plain_layout_, settings_.stride);
  if (plain_layout_->has_temperature() && !scanner_.saw_codes() && sample_.size() >= frame &&
      is_blanking(ByteView(sample_).first(frame))) {
    drop_front(sample_, frame);
    return;
  }
  const Bytes sample = std::exchange(sample_, {});
  const bool plain = is_plain(sample);
  sync_ = plain ? Sync::External : Sync::Embedded;
  if (plain) {
    cut(sample, false);
  } else {
    plain_layout_.reset();
  }
}

void Decoder::feed_frame(const Transport& transport, ByteView buffer, size_t stride) {
  if (transport_ != transport) {
    restart();
    transport_ = transport;
    sync_ = first_sync();
    // Only y16 is words by its name. For other formats, the caps are a label on bytes.
    cutter_.set_byte_swap(settings_.byte_swap || (transport.big_endian && takes_only_words()));
    StreamSettings settings = settings_;
    if (transport.model != nullptr) settings.model = transport.model;
    plain_layout_ = unambiguous(carried_by(candidates(settings), transport, settings), settings);
  }
  lines_.reset();
  buffer = lines_.restore(buffer);
  note(buffer);
  if (takes_only_words() || transport.model != nullptr) sync_ = Sync::External;
  if (sync_ != Sync::External) {
    const uint64_t lines_before = scanner_.counts().steady_lines;
    const size_t step = stride == transport.row_bytes ? buffer.size() : stride;
    for (size_t at = 0; at < buffer.size(); at += step) {
      scan(buffer.subspan(at, std::min(step == stride ? transport.row_bytes : step, buffer.size() - at)));
    }
    scanner_.release_line();
    if (scanner_.counts().steady_lines != lines_before) {
      sync_ = Sync::Embedded;
    } else if (sync_ == Sync::Auto && plain_layout_ &&
               !(plain_layout_->has_temperature() && shows_idle_bus(*plain_layout_, buffer, stride))) {
      sync_ = Sync::External;
    }
  }
  if (sync_ == Sync::External && plain_layout_) cutter_.feed_frame(*plain_layout_, transport, buffer, stride);
  check_progress();
}

void Decoder::lose(uint64_t buffers, const char* reason) {
  lines_.reset();
  if (sync_ == Sync::Auto && !transport_ && !sample_.empty()) {
    // Only codes can show where the next frame starts.
    sync_ = Sync::Embedded;
    sample_.clear();
    plain_layout_.reset();
  }
  if (sync_ != Sync::External) {
    scanner_.release_line();
    scanner_.reset();
    if (!transport_) return;
    assembler_.finish();
  } else if (!transport_ && !piece_is_frame_) {
    throw Error(Error::Kind::Stream,
                "The input lost bytes, and without sync codes the next frame cannot be found. Use a "
                "connection that keeps frames apart, or capture with the codes.");
  }
  cutter_.reset();
  if (unpacker_.frames() > 0) unpacker_.drop(buffers, reason);
}

void Decoder::finish() {
  while (sync_ == Sync::Auto && !transport_ && !sample_.empty()) {
    if (!length_) length_ = bytes_;
    judge_sample();
  }
  scanner_.flush();
  leftover_ = cutter_.reset();
  restart();
  if (unpacker_.frames() == 0) throw Error(Error::Kind::Stream, diagnosis());
}

void Decoder::restart() {
  lines_.reset();
  scanner_.reset();
  assembler_.finish();
  sample_.clear();
  cutter_.reset();
}

void Decoder::note(ByteView piece) {
  bytes_ += piece.size();
  append(head_, piece.first(std::min(piece.size(), kSampleBytes - head_.size())));
  if (unpacker_.frames() == 0 && sync_ == Sync::External) unusable_bytes_ += piece.size();
}

void Decoder::scan(ByteView piece) {
  const LineStats before = assembler_.line_stats();
  scanner_.feed(piece);
  const LineStats& after = assembler_.line_stats();
  if (unpacker_.frames() > 0)
    return watch_for_change(
        piece, after.active_lines + after.blanking_lines > before.active_lines + before.blanking_lines);
  if (piece.size() < 2) return;
  const bool blanking = after.active_lines == before.active_lines &&
                        (after.blanking_lines > before.blanking_lines ||
                         (scanner_.locked() && after.active_lines == 0) || is_blanking(piece));
  if (!blanking) unusable_bytes_ += piece.size();
}

/// Once frames have come, their absence is no error, but it must not pass in silence.
void Decoder::watch_for_change(ByteView piece, bool had_lines) {
  // More than damage takes, and less than the smallest frame.
  constexpr uint64_t kWithoutCodes = 96 << 10;
  if (had_lines) bytes_without_codes_ = 0;
  if (!had_lines && !is_idle(piece)) bytes_without_codes_ += piece.size();
  const LineStats& seen = assembler_.line_stats();
  const bool has_changed = sync_ == Sync::Embedded &&
                           (bytes_without_codes_ > kWithoutCodes ||
                            (seen.unknown_in_a_row >= kMaxUnknownFrames && !seen.unknown_has_known_lines));
  if (has_changed && !warned_of_change_) {
    warned_of_change_ = true;
    warning_ = bytes_without_codes_ > 0
                   ? "The stream has lost its sync codes, so frames are being dropped. If "
                     "the module was switched to a "
                     "format without them, set that format and start anew at a frame's "
                     "first byte; else check the cable."
                   : "Frames are being dropped. " + diagnosis();
  }
}

std::optional<std::string> Decoder::take_warning() {
  return warning_ ? std::exchange(warning_, std::nullopt) : cutter_.take_warning();
}

void Decoder::check_progress() const {
  if (unpacker_.frames() > 0) return;
  const LineStats& seen = assembler_.line_stats();
  const bool no_layout = !plain_layout_ && !scanner_.saw_codes();
  const bool unknown_transport =
      transport_ && no_layout && !is_idle(head_) &&
      unusable_bytes_ >= std::max(kSampleBytes, kMaxUnknownFrames * transport_->row_bytes * transport_->rows);
  if (unknown_transport ||
      (sync_ == Sync::External && no_layout && (transport_ || bytes_ >= length_.value_or(0))) ||
      seen.unknown_in_a_row >= (seen.unknown_has_known_lines ? kMaxDamagedFrames : kMaxUnknownFrames) ||
      unusable_bytes_ > kSearchLimit) {
    throw Error(Error::Kind::Stream, diagnosis());
  }
}

DecoderStats Decoder::stats() const {
  return {unpacker_.frames(), unpacker_.dropped(), scanner_.counts().corrected, scanner_.counts().resyncs};
}

size_t Decoder::leftover() const {
  const bool is_known = length_ && sync_ == Sync::External && plain_layout_ && unpacker_.frames() > 0;
  return is_known ? *length_ % frame_bytes(*plain_layout_, settings_.stride) : leftover_;
}

std::optional<uint64_t> Decoder::frames_left() const {
  if (!length_) return std::nullopt;
  if (sync_ != Sync::External) return assembler_.frames_before(*length_);
  const uint64_t all = *length_ / frame_bytes(*plain_layout_, settings_.stride);
  return all - std::min(all, unpacker_.frames() + unpacker_.dropped());
}

std::string Decoder::diagnosis() const {
  return diagnose({settings_, layouts_, assembler_.line_stats(), scanner_.saw_codes(), bytes_, head_,
                   transport_, plain_layout_});
}

}  // namespace thermal
