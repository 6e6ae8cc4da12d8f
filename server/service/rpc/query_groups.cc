#include "server/service/rpc/query_groups.h"

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/read_graph.h"
#include "server/graph/columns.h"
#include "server/graph/label_finder.h"
#include "server/service/rpc/unknown_label.h"

namespace pathlift::rpc {
namespace {

// A table of pairs is read as a graph whose rows are kept. Its first row is a header unless one of
// its cells is a label of the real graph, which is better evidence than the table alone can give.
absl::StatusOr<ParsedGraph> ReadPairs(const v1::FileChunk& file, const Labels& labels,
                                      const Memo& memo, Interrupt& interrupt) {
  ReadOptions options = {.name = file.name().empty() ? "pairs" : file.name(), .directed = true};
  options.keep.parallel = true;
  options.header = true;
  absl::StatusOr<ParsedGraph> table = ReadGraph(file.data(), options, interrupt);
  if (table.ok()) {
    const std::vector<std::string>& header = table->report.header;
    const std::vector<std::string_view> cells(header.begin(), header.end());
    PATHLIFT_LET(auto found, FindVertices(labels, cells, memo, interrupt));
    const auto has = [&](std::string_view name) { return std::ranges::count(cells, name) > 0; };
    if ((has("source") && has("target")) ||
        std::ranges::count(found, kNoVertex) == std::ssize(found))
      return table;
  }
  options.header = false;
  return ReadGraph(file.data(), options, interrupt);
}

}  // namespace

absl::StatusOr<Grouping> GroupingOf(const v1::Grouping& asked, const Labels& labels,
                                    bool allow_unknown, const Memo& memo, Interrupt& interrupt) {
  Grouping grouping;
  grouping.per = asked.per();
  if (asked.has_limit()) grouping.limit = asked.limit();
  grouping.keys.assign(asked.keys().begin(), asked.keys().end());
  grouping.sums = asked.sum();
  if (!asked.has_pairs()) return grouping;

  const v1::Pairs& pairs = asked.pairs();
  if (pairs.labels_size() % 2 != 0)
    return absl::InvalidArgumentError("the last pair has no target");
  std::vector<std::string_view> names(pairs.labels().begin(), pairs.labels().end());
  ParsedGraph table;
  if (pairs.table().data().find_first_not_of(" \t\r\n") != std::string::npos) {
    PATHLIFT_LET(table, ReadPairs(pairs.table(), labels, memo, interrupt));
    for (const auto [from, to] : table.graph.columns->parts().ends)
      names.insert(names.end(), {table.graph.labels[from], table.graph.labels[to]});
  }
  PATHLIFT_LET(auto found, FindVertices(labels, names, memo, interrupt));
  if (const size_t i = std::ranges::find(found, kNoVertex) - found.begin();
      i < found.size() && !allow_unknown) {
    const absl::Status unknown = UnknownLabel(names[i], labels, interrupt);
    return absl::Status(unknown.code(), absl::StrCat("pair ", i / 2 + 1, ": ", unknown.message()));
  }
  grouping.pairs.emplace();
  for (size_t i = 0; i < found.size(); i += 2) {
    if (found[i] != kNoVertex && found[i + 1] != kNoVertex)
      grouping.pairs->push_back({found[i], found[i + 1]});
  }
  return grouping;
}

v1::Groups ToProto(GroupRows& rows) {
  const auto bytes = [](const std::vector<uint32_t>& numbers) {
    return std::string(reinterpret_cast<const char*>(numbers.data()),
                       sizeof(uint32_t) * numbers.size());
  };
  v1::Groups groups;
  groups.set_size(rows.size);
  for (GroupRows::Column& column : rows.columns) {
    v1::GroupColumn& proto = *groups.add_columns();
    proto.set_name(column.name);
    proto.set_of_vertices(column.of_vertices);
    proto.set_numbers(bytes(column.of_vertices ? column.vertices : column.ends));
    proto.set_texts(std::move(column.texts));
  }
  return groups;
}

}  // namespace pathlift::rpc
