#include "client/rules.h"

#include <algorithm>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "client/connection.h"

namespace pathlift::client {
namespace {

// What a test or a pattern has before the first of `signs`, or at its start in double quotes. Empty
// if it is malformed, which is for the server to explain.
std::string ColumnOf(std::string text, const char* signs) {
  absl::StripAsciiWhitespace(&text);
  const bool quoted = text.starts_with('"');
  const size_t end = quoted ? text.find('"', 1) : text.find_first_of(signs);
  if (end == std::string::npos) return "";
  return quoted ? text.substr(1, end - 1)
                : std::string(absl::StripAsciiWhitespace(text.substr(0, end)));
}

}  // namespace

Keep Rules::Needs() const {
  constexpr char kTestSigns[] = "=!<>";
  Keep keep = {.edge_columns = {weight, edge_id, time, ColumnOf(pattern, ":")},
               .vertex_columns = {vertex_weight, ColumnOf(vertex_pattern, ":")},
               .parallel = !parallel.empty()};
  for (const std::string& test : where) keep.edge_columns.push_back(ColumnOf(test, kTestSigns));
  for (const std::string& test : vertex_where)
    keep.vertex_columns.push_back(ColumnOf(test, kTestSigns));
  std::erase(keep.edge_columns, "");
  std::erase(keep.vertex_columns, "");
  return keep;
}

v1::Rules ToProto(const Rules& rules) {
  v1::Rules proto;
  proto.set_weight(AsText(rules.weight));
  proto.set_vertex_weight(AsText(rules.vertex_weight));
  proto.set_combine(AsText(rules.combine));
  proto.set_min_weight(AsText(rules.min_weight));
  proto.set_max_weight(AsText(rules.max_weight));
  proto.set_order(AsText(rules.order));
  proto.set_parallel(AsText(rules.parallel));
  for (const std::string& test : rules.where) proto.add_where(AsText(test));
  for (const std::string& test : rules.vertex_where) proto.add_vertex_where(AsText(test));
  proto.set_pattern(AsText(rules.pattern));
  proto.set_vertex_pattern(AsText(rules.vertex_pattern));
  proto.set_edge_id(AsText(rules.edge_id));
  proto.set_time(AsText(rules.time));
  proto.set_same_time(rules.same_time);
  proto.set_within(AsText(rules.within));
  proto.set_max_gap(AsText(rules.max_gap));
  proto.set_date_order(AsText(rules.date_order));
  proto.set_induced(rules.induced);
  proto.set_maximal(rules.maximal);
  proto.set_time_unit(AsText(rules.time_unit));
  proto.set_allow_unknown(rules.allow_unknown);
  return proto;
}

}  // namespace pathlift::client
