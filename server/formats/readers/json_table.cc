#include "server/formats/readers/json_table.h"

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/readers/node_link.h"
#include "server/formats/readers/words.h"
#include "server/formats/tables/cells.h"
#include "server/formats/tables/column_names.h"
#include "server/formats/tables/header.h"
#include "server/formats/tables/matrix_shape.h"
#include "server/formats/tables/table.h"

namespace pathlift::formats {
namespace {

// The cell of a value that holds an object.
constexpr std::string_view kNested = "{...}";

template <typename Predicate>
bool EachValue(JsonValue holder, Predicate predicate) {
  for (const JsonValue value : holder) {
    if (!predicate(value)) return false;
  }
  return true;
}

Row KeysOf(JsonValue object) {
  Row keys;
  for (const JsonValue value : object) keys.cells.push_back(value.key());
  keys.width = keys.cells.size();
  return keys;
}

bool KeysAreNumbers(JsonValue object) {
  return EachValue(object, [](JsonValue value) { return IsDigits(value.key()); });
}

// Whether list i holds the neighbours of vertex i: each lists back, and not all are pairs.
bool ListsByPosition(JsonValue lists) {
  const size_t count = lists.size();
  if (EachValue(lists, [](JsonValue list) { return list.size() == 2; })) return false;
  std::set<std::pair<uint64_t, uint64_t>> open;
  uint64_t from = 0;
  for (const JsonValue list : lists) {
    for (const JsonValue value : list) {
      const uint64_t to = ParseCount(value.text()).value_or(count);
      if (to >= count || !(to > from ? open.emplace(from, to).second : open.erase({to, from}) == 1))
        return false;
    }
    ++from;
  }
  return open.empty();
}

class JsonTabulator {
 public:
  JsonTabulator(const Source& source, Sink& sink)
      : source_(source),
        sink_(sink),
        asked_(AskedShape(sink.options())),
        grid_(source, sink.options().limits) {}

  absl::Status Read(JsonValue tops) && {
    PATHLIFT_TRY(Write(tops));
    if (sink_.interrupt().stopped()) return Interrupt::Error();
    PATHLIFT_TRY(grid_.Check());
    const std::string name = absl::StrCat(std::string(source_.name), " (as a table)");
    PATHLIFT_TRY(ReadGrid(grid_, name, style_, sink_));
    if (nested_ && sink_.Find(kNested) != kNoVertex) {
      return source_.ErrorAt(nullptr,
                             "some ends are nested objects; put their ids in their place, or name "
                             "other ends with --columns");
    }
    PATHLIFT_TRY(AddNeighbourCells());
    if (!keyed_both_ways_ || !sink_.options().directed || sink_.report().format == "json" ||
        asked_ != TableStyle::Shape::kOpen) {
      return absl::OkStatus();
    }
    return source_.ErrorAt(
        nullptr,
        "arcs may run to the outer keys, as pandas writes a matrix, or from them; "
        "say which with --input-format adjacency-matrix or adjacency-list");
  }

 private:
  bool Stopped() { return sink_.interrupt().After(16) || grid_.full(); }

  void AddCell(JsonValue value) {
    const std::string text = value.Spell();
    if (!text.empty() || !value.front().exists()) {
      return grid_.Add(text, value.kind() == JsonKind::kString);
    }
    nested_ = true;
    grid_.Add(kNested);
  }

  absl::Status Unknown(JsonValue value) const {
    return source_.ErrorAt(value.place(),
                           "the JSON has no list of \"links\" or \"edges\", and is no table");
  }

  absl::Status Write(JsonValue tops) {
    const JsonValue top = tops.front();
    const bool flat = EachValue(top, [](JsonValue value) { return value.is_scalar(); });
    if (tops.size() > 1) return WriteRows(tops);
    if (top.is_list()) {
      if (flat && top.size() > 3) return Unknown(top);
      return WriteRows(flat && top.front().exists() ? tops : top);
    }
    if (flat) return FindNamedEnds(KeysOf(top)).has_value() ? WriteRows(tops) : Unknown(top);
    if (top["columns"].is_list() && top["data"].is_list()) return WriteSplit(top);
    for (const char* key : {"links", "edges", "data"}) {
      if (top[key].is_list() && top[key].front().exists() && !top[key].front().is_scalar())
        return WriteRows(top[key]);
    }
    if (top["nodes"].exists()) return Unknown(top);
    if (EachValue(top, [](JsonValue value) { return value.is_list(); }))
      return WriteKeyedLists(top);
    if (EachValue(top, [](JsonValue value) { return value.is_object(); }))
      return WriteKeyedObjects(top);
    return Unknown(top);
  }

  absl::Status WriteRows(JsonValue rows) {
    for (const JsonValue row : rows) {
      if (row.is_scalar() || row.kind() != rows.front().kind())
        return source_.ErrorAt(row.place(), "the rows must all be lists, or all be objects");
    }
    if (rows.front().is_object()) return WriteRecords(rows, /*keyed=*/false);
    const bool by_position = ListsByPosition(rows);
    const size_t width = rows.front().size();
    size_t position = 0;
    for (const JsonValue row : rows) {
      const size_t size = row.size();
      if (!by_position && asked_ == TableStyle::Shape::kOpen && sink_.options().columns.empty() &&
          size != width && (std::min(size, width) < 2 || std::max(size, width) > 3)) {
        return source_.ErrorAt(row.place(),
                               "the lists differ in length; give --input-format adjacency-list if "
                               "each is a vertex and its neighbours, or --columns 1,2 if an edge");
      }
      if (by_position) grid_.Add(absl::StrCat(position++));
      for (const JsonValue value : row) AddCell(value);
      grid_.EndRow();
      if (Stopped()) break;
    }
    style_.first_row = FirstRow::kEdge;
    if (!by_position || !rows.front().exists()) return absl::OkStatus();
    style_.shape = TableStyle::Shape::kLists;
    sink_.Note("took list i for the neighbours of the vertex i");
    return absl::OkStatus();
  }

  // If `keyed`, the records' own keys become the first column.
  absl::Status WriteRecords(JsonValue records, bool keyed) {
    std::map<std::string_view, size_t> columns;
    if (keyed) grid_.Add("");
    for (const JsonValue record : records) {
      for (const JsonValue value : record) {
        if (columns.emplace(value.key(), columns.size()).second) grid_.Add(value.key(), true);
      }
      if (Stopped()) break;
    }
    grid_.EndRow();
    std::vector<JsonValue> cells;
    for (const JsonValue record : records) {
      if (Stopped() || columns.empty()) break;
      cells.assign(columns.size(), {});
      for (const JsonValue value : record) cells[columns[value.key()]] = value;
      if (keyed) grid_.Add(record.key(), true);
      for (const JsonValue cell : cells) AddCell(cell);
      grid_.EndRow();
    }
    style_.first_row = FirstRow::kHeader;
    return absl::OkStatus();
  }

  // Requires columns of one length. If `keyed`, their keys become the first column.
  absl::Status WriteColumns(JsonValue columns, bool keyed) {
    std::vector<JsonValue> cursors;
    if (keyed) grid_.Add("");
    for (const JsonValue column : columns) {
      grid_.Add(column.key(), true);
      cursors.push_back(column.begin());
    }
    grid_.EndRow();
    for (size_t left = columns.front().size(); left > 0 && !Stopped(); --left) {
      if (keyed) grid_.Add(cursors[0].key(), true);
      for (JsonValue& cursor : cursors) {
        AddCell(cursor);
        ++cursor;
      }
      grid_.EndRow();
    }
    style_.first_row = FirstRow::kHeader;
    return absl::OkStatus();
  }

  // pandas' orient "split".
  absl::Status WriteSplit(JsonValue top) {
    const bool indexed = top["index"].is_list() && top["index"].size() == top["data"].size();
    JsonValue index = top["index"].begin();
    if (indexed) grid_.Add("");
    for (const JsonValue name : top["columns"]) AddCell(name);
    grid_.EndRow();
    for (const JsonValue row : top["data"]) {
      if (Stopped()) break;
      if (indexed) {
        AddCell(index);
        ++index;
      }
      for (const JsonValue value : row) AddCell(value);
      grid_.EndRow();
    }
    style_.first_row = FirstRow::kHeader;
    return absl::OkStatus();
  }

  absl::Status WriteNeighbours(JsonValue lists) {
    for (const JsonValue list : lists) {
      grid_.Add(list.key(), true);
      for (const JsonValue value : list) {
        if (list.is_list()
                ? !value.is_scalar()
                : value.is_list() || (value.kind() == JsonKind::kString && !value.text().empty()))
          return Unknown(value);
        if (list.is_list()) {
          AddCell(value);
        } else if (value.is_object() || EntryOf(value.text()) > Entry::kZero ||
                   (asked_ == TableStyle::Shape::kOpen && value.kind() >= JsonKind::kCount &&
                    !value.text().empty())) {
          grid_.Add(value.key(), true);
          if (sink_.cells().active()) neighbours_.push_back(value);
          if (value.front().exists()) sink_.Ignore(value.front().key(), value.front().text());
          if (!value.is_object()) sink_.Ignore("weight", value.text());
        }
      }
      grid_.EndRow();
      if (Stopped()) break;
    }
    style_.shape = TableStyle::Shape::kLists;
    return absl::OkStatus();
  }

  // The table of neighbours has no place for these.
  absl::Status AddNeighbourCells() {
    CellCollector& cells = sink_.cells();
    if (cells.keeps() && !neighbours_.empty() && neighbours_.size() != cells.edge_count()) {
      return source_.ErrorAt(
          nullptr,
          "the edges' data cannot be kept, since some neighbours are missing or have none");
    }
    for (size_t i = 0; i < neighbours_.size(); ++i) {
      neighbours_[i].is_object() ? AddJsonCells(neighbours_[i], false, i, {}, cells)
                                 : cells.Set(cells.Declare({"weight"}), i, neighbours_[i].text());
    }
    return absl::OkStatus();
  }

  absl::Status WriteKeyedLists(JsonValue top) {
    const Row keys = KeysOf(top);
    const size_t length = top.front().size();
    const bool even = EachValue(top, [&](JsonValue list) { return list.size() == length; });
    if (!even || keys.width < 2 || asked_ == TableStyle::Shape::kLists) return WriteNeighbours(top);
    if (!sink_.options().columns.empty() || NamesEnds(keys)) return WriteColumns(top, false);
    const std::set<std::string_view> names(keys.cells.begin(), keys.cells.end());
    const bool no_key_in_lists = EachValue(top, [&](JsonValue list) {
      return EachValue(list, [&](JsonValue value) { return !names.contains(value.text()); });
    });
    if (length == 0 || (!no_key_in_lists && length < keys.width)) return WriteNeighbours(top);
    if (no_key_in_lists &&
        (FindNamedEnds(keys).has_value() || (IsColumnWord(keys[0]) && IsColumnWord(keys[1])))) {
      return WriteColumns(top, false);
    }
    return source_.ErrorAt(top.place(),
                           "the lists may be columns, or each key's neighbours; say which with "
                           "--columns 1,2 or --input-format adjacency-list");
  }

  absl::Status WriteKeyedObjects(JsonValue top) {
    const JsonValue first = top.front();
    const Row inner = KeysOf(first);
    const Row outer = KeysOf(top);
    if (asked_ == TableStyle::Shape::kLists) return WriteNeighbours(top);
    if (NamesEnds(inner) && !NamesEnds(outer) && first.front().is_scalar())
      return WriteRecords(top, true);
    // A data frame has the same keys in each, and no objects under them.
    const bool frame = outer.width > 1 && inner.width > 0 && EachValue(top, [&](JsonValue one) {
                         return KeysOf(one).cells == inner.cells &&
                                EachValue(one, [](JsonValue value) { return !value.is_object(); });
                       });
    if (!frame && !(outer.width == 1 && FindNamedEnds(inner).has_value()))
      return WriteNeighbours(top);
    keyed_both_ways_ = true;
    const bool short_rows =
        !KeysAreNumbers(first) || (NumbersColumns(inner) && inner.width < outer.width);
    const bool rows_outside =
        KeysAreNumbers(top) && short_rows && asked_ == TableStyle::Shape::kOpen;
    if (!frame || rows_outside) return WriteRecords(top, true);
    if (NumbersColumns(inner) && NumbersColumns(outer) && inner.width < 4 && outer.width < 4 &&
        asked_ == TableStyle::Shape::kOpen && sink_.options().columns.empty()) {
      return source_.ErrorAt(top.place(),
                             "either set of keys may name the columns; give "
                             "--columns 2,3 if the outer ones do");
    }
    return WriteColumns(top, true);
  }

  const Source& source_;
  Sink& sink_;
  const TableStyle::Shape asked_;
  FilledGrid grid_;
  TableStyle style_;
  std::vector<JsonValue> neighbours_;  // By edge, if cells are wanted: its data or its weight.
  bool keyed_both_ways_ = false;
  bool nested_ = false;  // Some cell is kNested.
};

}  // namespace

absl::Status ReadJsonTable(JsonValue tops, const Source& source, Sink& sink) {
  return JsonTabulator(source, sink).Read(tops);
}

}  // namespace pathlift::formats
