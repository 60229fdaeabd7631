#include "sums/arithmetic/big_float.hpp"
#include "sums/pfaffian/float_pfaffians.hpp"

namespace kasteleyn::sums {

template std::unique_ptr<Pfaffians> make_pfaffians<BigFloat>(const KasteleynMatrix&, const TiePaths&,
                                                             const Pfaffians::Settings&);

}  // namespace kasteleyn::sums
