#include "model/embedding/rotation.hpp"

#include <limits>

namespace kasteleyn::model {

void link_darts(std::span<const Dart> darts, Rotation& rotation) {
  if (darts.empty()) return;
  Dart previous = darts.back();
  for (const Dart dart : darts) {
    rotation[previous] = dart;
    previous = dart;
  }
}

FaceId trace_faces(const Rotation& rotation, std::span<Bond> bonds) {
  constexpr FaceId untraced = std::numeric_limits<FaceId>::max();
  for (Bond& bond : bonds) bond.left = bond.right = untraced;
  const auto face_of = [bonds](Dart dart) -> FaceId& {
    return dart % 2 == 0 ? bonds[dart / 2].left : bonds[dart / 2].right;
  };
  FaceId count = 0;
  for (Dart first = 0; first < rotation.size(); ++first) {
    if (face_of(first) != untraced) continue;
    for (Dart dart = first; face_of(dart) == untraced; dart = rotation[dart ^ 1U]) face_of(dart) = count;
    ++count;
  }
  return count;
}

}  // namespace kasteleyn::model
