#ifndef PATHLIFT_SERVER_ENGINE_RANKING_TIES_H_
#define PATHLIFT_SERVER_ENGINE_RANKING_TIES_H_

#include <cstdint>
#include <functional>
#include <memory>

#include "server/engine/cursor.h"

namespace pathlift {

// --ties: the first `limit` solutions of a ranking, and all later ones that equal the last of them.
// `open` gives a cursor at the start of the ranking, with totals unless that is `by_length`. Fill
// requires an empty batch.
std::unique_ptr<Cursor> WithTies(std::function<std::unique_ptr<Cursor>()> open, uint64_t limit,
                                 bool by_length);

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_RANKING_TIES_H_
