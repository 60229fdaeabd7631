#pragma once

#include "solve/fixed_boundary/search_context.hpp"

namespace kasteleyn::solving {

/// Offers some state of the twist, if the fixed bonds admit one.
void offer_any_state(SearchContext& context, model::Twist twist);

/// A descent to a good state of one twist, after Khoshbakht and Weigel (arXiv:1710.01670). Each step fixes a
/// frame of two crossing loops, which holds the twist, and solves for the rest.
class Windowing {
 public:
  Windowing(SearchContext& context, model::Twist wanted) : context_(context), wanted_(wanted) {}

  /// Does one solve, and offers what it finds. False when the descent is over.
  bool advance();

 private:
  void start_on(const Frame& frame);

  SearchContext& context_;
  model::Twist wanted_;
  Solution current_;
  bool started_ = false;  ///< Until then `current_` is meant only for the bonds of the first frame.
  int patience_ = 0;
};

}  // namespace kasteleyn::solving
