// SPDX-License-Identifier: LGPL-2.1-or-later
#include "control/order_queue.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace thermal {
namespace {

bool is_action(const OrderQueue::Entry& entry) {
  return entry.order.role == Role::Action;
}

auto is_named(const std::string& name) {
  return [&name](const OrderQueue::Entry& entry) { return entry.order.name == name; };
}

}  // namespace

void OrderQueue::push(const Order& order) {
  const auto last_action = std::find_if(entries_.rbegin(), entries_.rend(), is_action);
  if (const auto waiting = std::find_if(entries_.rbegin(), last_action, is_named(order.name));
      waiting != last_action) {
    waiting->order = order;
    return;
  }
  // There are few settings, so only actions can fill the queue. A motor must be stoppable even then.
  if (order.role == Role::Action && entries_.size() >= kCapacity + (order.value == "stop" ? kCapacity : 0)) {
    throw Error(Error::Kind::Busy, cat(kCapacity, " commands are waiting, so ", order.name,
                                       " was dropped. Wait for each thermal-control message."));
  }
  entries_.push_back({order, ++last_ticket_});
}

std::optional<OrderQueue::Entry> OrderQueue::pop() {
  if (entries_.empty()) return std::nullopt;
  Entry entry = std::move(entries_.front());
  entries_.pop_front();
  return entry;
}

std::vector<OrderQueue::Entry> OrderQueue::remove_actions() {
  std::vector<Entry> actions;
  const auto may_surprise = [](const Entry& entry) {
    return is_action(entry) && entry.order.value != "stop";
  };
  std::ranges::copy_if(entries_, std::back_inserter(actions), may_surprise);
  std::erase_if(entries_, may_surprise);
  return actions;
}

bool OrderQueue::has_setting(const std::string& name) const {
  return std::ranges::any_of(entries_, is_named(name));
}

bool OrderQueue::replaces(const std::string& name) const {
  return std::any_of(entries_.begin(), std::ranges::find_if(entries_, is_action), is_named(name));
}

void remember(std::vector<Order>& settings, const Order& order) {
  const auto known = std::ranges::find(settings, order.name, &Order::name);
  (known != settings.end() ? *known : settings.emplace_back()) = order;
}

}  // namespace thermal
