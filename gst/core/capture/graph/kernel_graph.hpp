// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <sys/types.h>

#include <map>
#include <memory>

#include "base/descriptor.hpp"
#include "capture/graph/graph.hpp"

namespace thermal::media {

/// A /dev/media* and the subdevice nodes behind it.
class KernelGraph : public Graph {
 public:
  /// Every media device that can be opened.
  static std::vector<std::unique_ptr<KernelGraph>> all();

  /// The entity of the video node that has this device number.
  [[nodiscard]] std::optional<size_t> find_node(dev_t number) const;

  std::optional<PadFormat> format(Pad pad, Which which) override;
  int set_format(Pad pad, Which which, PadFormat& format) override;
  std::optional<Rect> selection(Pad pad, uint32_t target) override;
  int set_selection(Pad pad, uint32_t target, const Rect& area) override;
  std::vector<uint32_t> codes(Pad pad) override;
  std::optional<Rate> rate(Pad pad) override;
  bool is_in_use(const Entity& node) override;

 private:
  bool read(const std::string& path);
  int switch_link(const Link& link, bool enabled) override;
  int call(Pad pad, unsigned long request, void* argument);

  Descriptor file_;
  std::vector<uint32_t> entity_ids_;
  std::vector<uint32_t> link_flags_;
  std::map<dev_t, size_t> nodes_;
  /// Indexed by entity. They stay open, because the kernel keeps TRY formats per file descriptor.
  std::map<size_t, Descriptor> subdevices_;
};

}  // namespace thermal::media
