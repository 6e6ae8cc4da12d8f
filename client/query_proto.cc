// A query, and how to read a graph, on their way to a server.

#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "client/connection.h"
#include "transport/rule_table.h"

namespace pathlift::client {
namespace {

void CopyPairs(const std::vector<std::pair<std::string, std::string>>& pairs,
               google::protobuf::RepeatedPtrField<std::string>& labels) {
  for (const auto& [first, second] : pairs) {
    labels.Add(AsText(first));
    labels.Add(AsText(second));
  }
}

v1::Grouping GroupingToProto(const Grouping& grouping) {
  v1::Grouping proto;
  proto.set_per(AsText(grouping.per));
  if (grouping.pairs) CopyPairs(*grouping.pairs, *proto.mutable_pairs()->mutable_labels());
  if (grouping.pair_table) {
    v1::FileChunk& table = *proto.mutable_pairs()->mutable_table();
    table.set_name(AsText(grouping.pair_table->name));
    table.set_data(grouping.pair_table->bytes);
  }
  if (grouping.limit) proto.set_limit(*grouping.limit);
  for (const std::string& key : grouping.keys) proto.add_keys(AsText(key));
  proto.set_sum(grouping.sum);
  return proto;
}

}  // namespace

v1::Rules ToProto(const Rules& rules) {
  v1::Rules proto;
  if (rules == Rules()) return proto;  // The first use of reflection takes a while.
  const google::protobuf::Reflection& reflection = *v1::Rules::GetReflection();
  const auto write = [&]<typename Value>(const RuleRow& row, const Value& value) {
    const auto* field = v1::Rules::GetDescriptor()->FindFieldByName(row.name);
    if constexpr (std::is_same_v<Value, bool>) {
      reflection.SetBool(&proto, field, value);
    } else if constexpr (std::is_same_v<Value, std::string>) {
      reflection.SetString(&proto, field, AsText(value));
    } else {
      for (const std::string& text : value) reflection.AddString(&proto, field, AsText(text));
    }
  };
  ForEachRule(write, rules);
  proto.set_allow_unknown(rules.allow_unknown);
  return proto;
}

v1::ReadOptions ToProto(const SubmitOptions& options) {
  v1::ReadOptions reading;
  reading.set_format(AsText(options.format));
  for (const std::string& column : options.columns) reading.add_columns(AsText(column));
  if (options.header) reading.set_header(*options.header);
  if (options.graph_index) reading.set_graph_index(*options.graph_index);
  reading.set_two_sided(options.two_sided);
  reading.set_sheet(AsText(options.sheet));
  reading.set_member(AsText(options.member));
  if (options.missing) reading.set_missing(AsText(*options.missing));
  reading.set_encoding(AsText(options.encoding));
  reading.set_report_direction(options.report_direction);
  reading.set_consecutive_edge_numbers(options.consecutive_edge_numbers);
  v1::Keep& keep = *reading.mutable_keep();
  for (const std::string& name : options.keep.columns) keep.add_columns(AsText(name));
  for (const std::string& name : options.keep.edge_columns) keep.add_edge_columns(AsText(name));
  for (const std::string& name : options.keep.vertex_columns) keep.add_vertex_columns(AsText(name));
  keep.set_all(options.keep.all);
  keep.set_parallel(options.keep.parallel);
  if (options.keep.rules != Rules()) *keep.mutable_rules() = ToProto(options.keep.rules);
  keep.set_list(options.list_columns);
  return reading;
}

v1::Query ToProto(const Connection& connection, const std::string& graph_id, const Query& query) {
  const auto copy = [](const std::vector<std::string>& labels, auto* field) {
    for (const std::string& label : labels) field->Add(AsText(label));
  };
  v1::Query proto;
  proto.mutable_lengths()->set_min(query.lengths.min);
  if (query.lengths.max) proto.mutable_lengths()->set_max(*query.lengths.max);
  proto.set_kernel(AsText(query.kernel));
  if (query.shard.index != 0 || query.shard.count != 1 || !query.shard.pin.empty()) {
    proto.mutable_shard()->set_index(query.shard.index);
    proto.mutable_shard()->set_count(query.shard.count);
    proto.mutable_shard()->set_pin(AsText(query.shard.pin));
  }
  proto.set_cycles(query.cycles);
  if (query.modulator) copy(*query.modulator, proto.mutable_modulator()->mutable_labels());
  proto.set_precompute(query.precompute);
  proto.set_counter(AsText(query.counter));
  copy(query.sources, proto.mutable_sources());
  copy(query.targets, proto.mutable_targets());
  copy(query.through, proto.mutable_through());
  copy(query.avoid, proto.mutable_avoid());
  copy(query.via, proto.mutable_via());
  CopyPairs(query.through_edges, *proto.mutable_through_edges());
  if (query.rules != Rules()) *proto.mutable_rules() = ToProto(query.rules);
  if (query.grouping != Grouping()) *proto.mutable_grouping() = GroupingToProto(query.grouping);
  const UploadFacts facts = connection.history->FactsOf(graph_id);
  proto.set_undirected(query.undirected || facts.known_undirected);
  proto.set_file_name(facts.file_name);
  proto.set_vertex_file_name(facts.vertex_file_name);
  return proto;
}

}  // namespace pathlift::client
