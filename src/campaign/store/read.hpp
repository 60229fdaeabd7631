#pragma once

#include <optional>

#include "campaign/ledger/ledger.hpp"
#include "campaign/store/database.hpp"

namespace kasteleyn::campaign {

/// Within a transaction. None for an empty file; InputError for anything else that is no sound store.
std::optional<Book> read_book(Database& database);

}  // namespace kasteleyn::campaign
