// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/upgrade.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

constexpr int kUpgradeBaudRate = 115200;
constexpr int kTriesPerBlock = 5;
/// Erasing and writing flash take their time.
constexpr Milliseconds kFlashTime(5000);

/// The steps of the manuals' "Data Upgrade Command and Transmission Order". Both DS-2TM06 models enter
/// upgrade mode with the short frames.
class Upgrade {
 public:
  Upgrade(const Target& target, CommandTransport& transport)
      : client_(target, transport), transport_(transport) {}

  void enter() {
    const bool running = client_.await_start();
    if (running && transport_.baud_rate() != kUpgradeBaudRate) {
      transport_.exchange({&hikvision_short_codec(), {0x07, 0x00, 0x08}}, {});
      const int old_rate = transport_.baud_rate();
      transport_.set_baud_rate(kUpgradeBaudRate);
      if (!client_.ping() && !client_.ping()) transport_.set_baud_rate(old_rate);
    }
    state_ = cat("Nothing was written, and the module keeps its firmware; it was last spoken to at ",
                 transport_.baud_rate(), " baud.");
    // A silent module may still be in upgrade mode from an earlier attempt. The next step will show that.
    if (!running) return;
    require({&hikvision_short_codec(), {0xE0, 0x00}}, "the start of the upgrade");
    state_ = "Nothing was written, but the module may be in upgrade mode: switch it off and on.";
    require({&hikvision_short_codec(), {0xE1, 0x00}}, "the confirmation");
  }

  void announce(const Firmware& firmware) {
    const auto byte = [](size_t value, int index) { return static_cast<uint8_t>(value >> (8 * index)); };
    const size_t size = firmware.image.size();
    const uint32_t at = firmware.address;
    require({&upgrade_codec(), {0xE3, byte(at, 3), byte(at, 2), byte(at, 1), byte(at, 0)}}, "the address");
    note_progress(0, size);
    require({&upgrade_codec(), {0xE4, byte(size, 2), byte(size, 1), byte(size, 0)}}, "the length");
  }

  void send(const Firmware& firmware, const std::function<void(size_t)>& progress) {
    for (size_t done = 0; done < firmware.image.size();) {
      const ByteView block =
          firmware.image.subspan(done, std::min(firmware.block_bytes, firmware.image.size() - done));
      Request request{&upgrade_codec(), Bytes(1 + block.size(), 0xEE)};
      std::ranges::copy(block, request.body.begin() + 1);
      require(request, cat("the block at byte ", done), kTriesPerBlock);
      done += block.size();
      note_progress(done, firmware.image.size());
      progress(done);
    }
  }

  void leave() {
    require({&upgrade_codec(), {0xE5}}, "the end of the image");
    state_ =
        "The module has accepted the whole image, but may still be in upgrade mode: switch it off and on.";
    require({&upgrade_codec(), {0xE6}}, "leaving upgrade mode");
  }

  [[nodiscard]] const std::string& state() const { return state_; }

 private:
  /// Retries only after a refusal. An unanswered block may have been written, and must not be written twice.
  void require(const Request& request, const std::string& what, int tries = 1) {
    for (int attempt = 0; attempt < tries; ++attempt) {
      const auto reply = transport_.exchange(request, kFlashTime);
      if (!reply) throw Error(Error::Kind::Io, client_.silence(what));
      if (reply->is_acknowledgement()) return;
    }
    throw Error(Error::Kind::Io,
                cat("The module refused ", what, tries > 1 ? cat(" ", tries, " times") : "", "."));
  }

  void note_progress(size_t done, size_t total) {
    state_ = cat("The module is in upgrade mode and has taken ", done, " of ", total,
                 " bytes, so its firmware may be incomplete. Keep it powered, and run the upgrade again with "
                 "--baud-rate ",
                 transport_.baud_rate(), ".");
  }

  Client client_;
  CommandTransport& transport_;
  std::string state_ = "Nothing was written, and the module keeps its firmware.";
};

}  // namespace

void check_upgrade(const Target& target, const Firmware& firmware) {
  if (!target.dialect->upgradable) {
    refuse(cat("No upgrade is documented for model ", target.model, ". Use the vendor's program."));
  }
  if (firmware.image.empty() || firmware.image.size() > Firmware::kMaxBytes) {
    refuse(cat("A firmware image has 1 to ", Firmware::kMaxBytes, " bytes. Check the file."));
  }
}

void upgrade(const Target& target, CommandTransport& transport, const Firmware& firmware,
             const std::function<void(size_t)>& progress) {
  check_upgrade(target, firmware);
  Upgrade steps(target, transport);
  try {
    steps.enter();
    steps.announce(firmware);
    steps.send(firmware, progress);
    steps.leave();
  } catch (const Error& error) {
    throw Error(error.kind(), cat(error.what(), " ", steps.state()));
  } catch (const Interrupted&) {
    throw Error(Error::Kind::Io, "Interrupted. " + steps.state());
  }
}

}  // namespace thermal
