#pragma once

#include <atomic>
#include <cstdint>

namespace blipsmith_player {

// A bounded queue from one thread to one other thread. Neither of them ever waits.
//
// Each counter has one writer, so plain loads and stores are enough. That matters on the ESP32-C3,
// which has no instruction for an atomic addition.
template <class Item, std::uint32_t Capacity>
class SpscQueue {
    static_assert(Capacity > 0 && (Capacity & (Capacity - 1)) == 0,
                  "BLIPSMITH_QUEUE_SIZE must be a power of two.");

public:
    // For the producer. If the queue is full, it drops and counts the item, and returns false.
    bool push(const Item& item) {
        if (room() == 0) {
            ++dropped_;
            return false;
        }
        const std::uint32_t pushed = pushed_.load(std::memory_order_relaxed);
        items_[pushed % Capacity] = item;
        pushed_.store(pushed + 1, std::memory_order_release);
        return true;
    }

    // For the producer.
    std::uint32_t dropped() const { return dropped_; }
    std::uint32_t room() const {
        const std::uint32_t pushed = pushed_.load(std::memory_order_relaxed);
        return Capacity - (pushed - popped_.load(std::memory_order_acquire));
    }

    // For the consumer. It may read and pop this many items.
    std::uint32_t size() const {
        return pushed_.load(std::memory_order_acquire) - popped_.load(std::memory_order_relaxed);
    }
    const Item& front() const { return items_[popped_.load(std::memory_order_relaxed) % Capacity]; }
    void pop() {
        popped_.store(popped_.load(std::memory_order_relaxed) + 1, std::memory_order_release);
    }

private:
    Item items_[Capacity];
    std::atomic<std::uint32_t> pushed_{0};
    std::atomic<std::uint32_t> popped_{0};
    std::uint32_t dropped_ = 0;
};

}  // namespace blipsmith_player
