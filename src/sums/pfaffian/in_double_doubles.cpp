#include "sums/arithmetic/double_double.hpp"
#include "sums/pfaffian/float_pfaffians.hpp"

namespace kasteleyn::sums {

template std::unique_ptr<Pfaffians> make_pfaffians<DoubleDouble>(const KasteleynMatrix&, const TiePaths&,
                                                                 const Pfaffians::Settings&);

}  // namespace kasteleyn::sums
