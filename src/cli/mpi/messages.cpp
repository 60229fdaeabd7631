#include "cli/mpi/messages.hpp"

#include <mpi.h>

#include <stdexcept>
#include <type_traits>
#include <vector>

namespace kasteleyn::cli::mpi {
namespace {

class Writer {
 public:
  template <typename T>
  void operator()(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  template <typename T>
  void operator()(const std::vector<T>& values) {
    (*this)(values.size());
    for (const T& value : values) (*this)(value);
  }

  std::string bytes;
};

class Reader {
 public:
  template <typename T>
  void operator()(T& value) {
    if (bytes.size() < sizeof value)
      throw std::runtime_error("the ranks run different versions of the program");
    bytes.copy(reinterpret_cast<char*>(&value), sizeof value);
    bytes.remove_prefix(sizeof value);
  }
  template <typename T>
  void operator()(std::vector<T>& values) {
    std::size_t count = 0;
    (*this)(count);
    values.clear();
    while (values.size() < count) (*this)(values.emplace_back());
  }

  std::string_view bytes;
};

template <typename Outcome, typename Visitor>
void visit_fields(Outcome& outcome, Visitor& visit) {
  visit(outcome.task);
  visit(outcome.sums.count);
  visit(outcome.sums.seconds);
  visit(outcome.sums.tallies);
  for (auto& products : outcome.sums.products) visit(products);
  visit(outcome.samples);
}

}  // namespace

void send(int rank, Tag tag, const std::string& bytes) {
  MPI_Send(bytes.data(), static_cast<int>(bytes.size()), MPI_BYTE, rank, static_cast<int>(tag),
           MPI_COMM_WORLD);
}

std::optional<Message> poll() {
  int found = 0;
  MPI_Status status;
  // Open MPI looks before it makes progress, so only a second probe sees what has just arrived.
  for (int probe = 0; probe < 2 && found == 0; ++probe) {
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
  }
  if (found == 0) return std::nullopt;
  int size = 0;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message = {status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), std::string(size, '\0')};
  MPI_Recv(message.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

std::string encode(const campaign::Task& task) {
  Writer writer;
  writer(task);
  return writer.bytes;
}

std::string encode(const campaign::Outcome& outcome) {
  Writer writer;
  visit_fields(outcome, writer);
  return writer.bytes;
}

campaign::Task decode_task(std::string_view bytes) {
  campaign::Task task;
  Reader{bytes}(task);
  return task;
}

campaign::Outcome decode_outcome(std::string_view bytes) {
  campaign::Outcome outcome;
  Reader reader{bytes};
  visit_fields(outcome, reader);
  return outcome;
}

}  // namespace kasteleyn::cli::mpi
