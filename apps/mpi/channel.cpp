#include "apps/mpi/channel.hpp"

#include <mpi.h>

#include <cstring>
#include <thread>

#include "support/text.hpp"

namespace myrmex::core::app {
namespace {

struct DeliveryHead {
  uint64_t cell;
  uint64_t ordered;
  double seconds;
  uint64_t batch_size;
  uint64_t batch_bytes;
};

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

Delivery unpack(const std::string& bytes) {
  DeliveryHead head{};
  std::memcpy(&head, bytes.data(), sizeof head);
  Delivery delivery{head.cell, head.ordered,    head.seconds,    bytes.substr(sizeof head),
                    {},        head.batch_size, head.batch_bytes};
  for (const std::string& line : split(delivery.lines, '\n')) {
    if (!line.empty()) {
      delivery.records.push_back(parse_record(line).value());
    }
  }
  return delivery;
}

}  // namespace

void serve_ranks(Coordinator& coordinator, const Stop& stop, int workers) {
  std::deque<std::pair<Message, Delivery>> requests;
  while (workers > 0) {
    if (auto message = poll(MPI_ANY_SOURCE, MPI_ANY_TAG)) {
      Delivery delivery = unpack(message->bytes);
      coordinator.receive(delivery);
      requests.emplace_back(std::move(*message), std::move(delivery));
    } else {
      doze();
    }
    for (; !requests.empty(); requests.pop_front()) {
      const auto& [message, request] = requests.front();
      Coordinator::Answer answer =
          stop.requested() ? Coordinator::Answer() : coordinator.next_order(request);
      if (answer.ask_again) {
        break;
      }
      std::vector<uint64_t> words;  // The runs and then their cell, or nothing at the end.
      if (answer.order) {
        words = std::move(answer.order->runs);
        words.push_back(answer.order->cell);
      }
      workers -= words.empty() ? 1 : 0;
      send(message.rank, message.tag, std::as_bytes(std::span(words)));
    }
  }
}

std::optional<Order> CoordinatorLink::trade(const Delivery& delivery, int thread) {
  const DeliveryHead head{delivery.cell, delivery.ordered, delivery.seconds, delivery.batch_size,
                          delivery.batch_bytes};
  const std::string bytes =
      std::string(reinterpret_cast<const char*>(&head), sizeof head) + delivery.lines;
  std::unique_lock lock(mutex_);
  send(0, thread, std::as_bytes(std::span(bytes)));
  std::optional<Message> reply;
  while (!(reply = poll(0, thread))) {
    lock.unlock();
    doze();
    lock.lock();
  }
  if (reply->bytes.empty()) {
    return std::nullopt;
  }
  std::vector<uint64_t> words(reply->bytes.size() / sizeof(uint64_t));
  std::memcpy(words.data(), reply->bytes.data(), reply->bytes.size());
  return Order{words.back(), {words.begin(), words.end() - 1}};
}

}  // namespace myrmex::core::app
