#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "campaign/run/workforce.hpp"

/// Every rank runs the same program on the same kind of processor, so values travel as their bytes.
namespace kasteleyn::cli::mpi {

enum class Tag : std::uint8_t {
  task,     ///< From rank 0: a Task.
  abandon,  ///< From rank 0.
  finish,   ///< From rank 0, once no task is under way.
  outcome,  ///< To rank 0: an Outcome.
  failure,  ///< To rank 0, in place of an outcome: the text of an exception.
};

struct Message {
  int sender = 0;
  Tag tag = Tag::finish;
  std::string bytes;
};

void send(int rank, Tag tag, const std::string& bytes = {});
/// Does not block. MPI's own waiting would keep a core busy that a worker needs.
std::optional<Message> poll();

std::string encode(const campaign::Task& task);
std::string encode(const campaign::Outcome& outcome);
campaign::Task decode_task(std::string_view bytes);
campaign::Outcome decode_outcome(std::string_view bytes);

}  // namespace kasteleyn::cli::mpi
