#pragma once

#include <filesystem>

#include "io/errors.hpp"
#include "io/read/listing.hpp"
#include "io/text/source.hpp"
#include "kasteleyn/io.hpp"

namespace kasteleyn::io {

/// Every format with a bond on each line. Both readers take a decoded stream.
Listing read_bond_list(SourcePtr text, const Warn& warn);

/// What dimod's BinaryQuadraticModel.to_serializable() gives.
Listing read_dimod_json(SourcePtr text);

/// read_model on the raw bytes of a file of the given name.
ModelFile read_model(SourcePtr bytes, const std::filesystem::path& name, const ReadOptions& options);

/// read_spins on the raw bytes of a file.
std::vector<std::int8_t> read_spins(const Model& model, SourcePtr bytes);

}  // namespace kasteleyn::io
