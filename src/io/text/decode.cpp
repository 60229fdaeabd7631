#include <array>
#include <utility>

#include "io/text/characters.hpp"
#include "io/text/source.hpp"
#include "kasteleyn/error.hpp"

namespace kasteleyn::io {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view byte_order_mark;
  std::size_t unit_bytes = 1;
  bool big_endian = false;
};

/// UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
constexpr std::array<Encoding, 5> marked_encodings = {{
    {"\xff\xfe\0\0"sv, 4, false},
    {"\0\0\xfe\xff"sv, 4, true},
    {"\xff\xfe", 2, false},
    {"\xfe\xff", 2, true},
    {"\xef\xbb\xbf", 1, false},
}};

Encoding detect_encoding(std::string_view start) {
  for (const Encoding& encoding : marked_encodings) {
    if (start.starts_with(encoding.byte_order_mark)) return encoding;
  }
  // Without a mark, UTF-16 shows in the zero halves of ASCII characters.
  const auto zero_at = [&](std::size_t k) { return start[k] == 0 && start[k + 2] == 0; };
  if (start.size() == 4 && zero_at(0) != zero_at(1)) return {"", 2, zero_at(0)};
  return {};
}

class WideSource final : public Source {
 public:
  WideSource(SourcePtr wide, const Encoding& encoding) : wide_(std::move(wide)), encoding_(encoding) {}

 private:
  std::size_t produce(std::span<char> buffer) override {
    while (text_.empty() && convert_chunk()) {
    }
    const std::size_t count = text_.copy(buffer.data(), buffer.size());
    text_.erase(0, count);
    return count;
  }

  bool convert_chunk() {
    std::array<char, 4096> chunk{};
    const std::size_t count = wide_->read(chunk);
    if (count == 0 && (unit_filled_ > 0 || high_surrogate_ != 0)) {
      throw InputError("the file ends in the middle of a UTF-16 or UTF-32 character");
    }
    for (const char c : std::span(chunk).first(count)) {
      const std::size_t place = encoding_.big_endian ? encoding_.unit_bytes - 1 - unit_filled_ : unit_filled_;
      unit_ |= char32_t{static_cast<unsigned char>(c)} << (8 * place);
      unit_filled_ = (unit_filled_ + 1) % encoding_.unit_bytes;
      if (unit_filled_ == 0) convert_unit(std::exchange(unit_, 0));
    }
    return count > 0;
  }

  void convert_unit(char32_t unit) {
    const bool is_high = unit >= 0xd800 && unit < 0xdc00;
    const bool is_low = unit >= 0xdc00 && unit < 0xe000;
    if (is_low != (high_surrogate_ != 0) || unit > 0x10ffff) {
      throw InputError("the file starts as UTF-16 or UTF-32 but is not valid; save it as UTF-8");
    }
    if (is_low) unit = 0x10000 + ((high_surrogate_ - 0xd800) << 10U) + (unit - 0xdc00);
    high_surrogate_ = is_high ? unit : 0;
    if (!is_high) append_utf8(text_, unit);
  }

  SourcePtr wide_;
  Encoding encoding_;
  char32_t unit_ = 0;
  std::size_t unit_filled_ = 0;
  char32_t high_surrogate_ = 0;
  std::string text_;  ///< Converted, and not yet read.
};

}  // namespace

SourcePtr decode(SourcePtr source) {
  std::array<char, 4> start{};
  const Encoding encoding = detect_encoding(source->peek(start.size()));
  if (!encoding.byte_order_mark.empty()) {
    source->read(std::span(start).first(encoding.byte_order_mark.size()));
  }
  if (encoding.unit_bytes == 1) return source;
  return std::make_unique<WideSource>(std::move(source), encoding);
}

}  // namespace kasteleyn::io
