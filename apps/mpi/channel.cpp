#include "apps/mpi/channel.hpp"

#include <mpi.h>

#include <cstring>
#include <thread>

#include "support/text.hpp"

namespace myrmex::core::app {
namespace {

/// A worker thread's number is the tag of its messages, both ways.
struct Message {
  int rank;
  int tag;
  std::string bytes;
};

void send(int rank, int tag, std::span<const std::byte> bytes) {
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, tag, MPI_COMM_WORLD);
}

std::optional<Message> poll(int rank, int tag) {
  int present = 0;
  MPI_Status status;
  MPI_Iprobe(rank, tag, MPI_COMM_WORLD, &present, &status);
  if (present == 0) {
    return std::nullopt;
  }
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, status.MPI_TAG, std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, message.rank, message.tag, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

/// A blocking receive would spin, and take a core from the search.
void doze() { std::this_thread::sleep_for(std::chrono::microseconds(250)); }

void doze_without(std::unique_lock<std::mutex>& lock) {
  lock.unlock();
  doze();
  lock.lock();
}

Delivery unpack(const Message& message) {
  DeliveryNote note;
  std::memcpy(&note, message.bytes.data(), sizeof note);
  note.origin.rank = message.rank;
  Delivery delivery{note, message.bytes.substr(sizeof note), {}};
  for (const std::string& line : split(delivery.lines, '\n')) {
    if (!line.empty()) {
      delivery.records.push_back(parse_record(line).value());
    }
  }
  return delivery;
}

}  // namespace

void serve_ranks(Coordinator& coordinator, const Stop& stop, int ranks) {
  std::vector<std::pair<int, DeliveryNote>> requests;  // With their tags.
  const auto answer = [&](const std::pair<int, DeliveryNote>& request) {
    const auto& [tag, note] = request;
    Coordinator::Answer next = stop.requested() || note.kind != DeliveryNote::Kind::request
                                   ? Coordinator::Answer()
                                   : coordinator.next_order(note);
    std::vector<uint64_t> words;  // The runs and then their cell, or nothing.
    if (next.order) {
      words = std::move(next.order->runs);
      words.push_back(next.order->cell);
    }
    if (!next.ask_again) {
      send(note.origin.rank, tag, std::as_bytes(std::span(words)));
    }
    return !next.ask_again;
  };
  while (ranks > 0) {
    if (const auto message = poll(MPI_ANY_SOURCE, MPI_ANY_TAG); !message) {
      doze();
    } else if (message->bytes.empty()) {
      --ranks;
    } else {
      const Delivery delivery = unpack(*message);
      coordinator.receive(delivery);
      requests.emplace_back(message->tag, delivery);
    }
    std::erase_if(requests, answer);
  }
}

void CoordinatorLink::sign_off() {
  const std::scoped_lock lock(mutex_);
  send(0, 0, {});
}

std::optional<Order> CoordinatorLink::exchange(const Delivery& delivery, int thread,
                                               const std::function<bool()>& has_failed) {
  const DeliveryNote& note = delivery;
  const std::string bytes =
      std::string(reinterpret_cast<const char*>(&note), sizeof note) + delivery.lines;
  std::unique_lock lock(mutex_);
  // A blocking send would keep the lock from a thread to which rank 0 is sending a large order.
  MPI_Request sending = MPI_REQUEST_NULL;
  MPI_Isend(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, 0, thread, MPI_COMM_WORLD,
            &sending);
  for (int is_sent = 0; MPI_Test(&sending, &is_sent, MPI_STATUS_IGNORE), is_sent == 0;) {
    doze_without(lock);
  }
  std::optional<Message> reply;
  while (!(reply = poll(0, thread))) {
    // Rank 0 may be waiting for the order of another thread, which has failed.
    if (note.kind == DeliveryNote::Kind::request && has_failed()) {
      return std::nullopt;
    }
    doze_without(lock);
  }
  if (reply->bytes.empty()) {
    return std::nullopt;
  }
  std::vector<uint64_t> words(reply->bytes.size() / sizeof(uint64_t));
  std::memcpy(words.data(), reply->bytes.data(), reply->bytes.size());
  return Order{words.back(), {words.begin(), words.end() - 1}};
}

}  // namespace myrmex::core::app
