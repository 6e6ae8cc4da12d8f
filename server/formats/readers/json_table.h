// JSON that holds a table, or lists of neighbours. It is judged as any table is.
//
//   [["a", "b"], ["b", "c"]]                          pairs, or a matrix
//   [{"from": "a", "to": "b"}]                        records
//   {"from": ["a"], "to": ["b"]}                      columns
//   {"from": {"0": "a"}, "to": {"0": "b"}}            pandas' default, and its other orients
//   {"a": ["b", "c"]}    {"a": {"b": {}, "c": {}}}    neighbours

#ifndef PATHLIFT_SERVER_FORMATS_READERS_JSON_TABLE_H_
#define PATHLIFT_SERVER_FORMATS_READERS_JSON_TABLE_H_

#include "absl/status/status.h"
#include "server/formats/readers/json_tree.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// `tops` is the list of the text's top values: with several, each is a row.
absl::Status ReadJsonTable(JsonValue tops, const Source& source, Sink& sink);

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_JSON_TABLE_H_
