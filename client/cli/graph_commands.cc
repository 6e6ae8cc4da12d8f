#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "client/cli/commands.h"

namespace pathlift::cli {
namespace {

using Record = nlohmann::ordered_json;

// A file in a folder named "graphs" is no id, nor is a mistyped name of one.
bool IsGraphId(const std::string& name) {
  constexpr std::string_view kPrefix = "graphs/";
  return name.starts_with(kPrefix) && name.size() > kPrefix.size() &&
         std::all_of(name.begin() + kPrefix.size(), name.end(), absl::ascii_isxdigit) &&
         ::access(name.c_str(), F_OK) != 0;
}

absl::StatusOr<client::Submission> Resolve(const Context& context, bool describing = false) {
  const std::string& name = context.options.graph;
  client::SubmitOptions how = context.options.reading;
  const bool keeps = how.vertex_table || how.keep != client::Keep();
  const Options& options = context.options;
  // Any column may name the edges of a solution to draw.
  if (!options.drawn_path.empty() && options.query.rules.edge_id.empty()) how.keep.all = true;
  how.keep.rules = options.query.rules;
  how.keep.edge_columns = options.drawing.edge_labels;
  how.keep.parallel = how.keep.parallel || options.hops() || !options.drawn_path.empty();
  for (std::string_view key : context.options.query.grouping.keys) {
    if (key == "last-edge") how.keep.parallel = true;
    if (key.starts_with("cells:"))
      how.keep.edge_columns.emplace_back(key.substr(key.find(':') + 1));
  }
  how.list_columns = how.report_direction = describing;
  if (name == "-") {
    if (isatty(STDIN_FILENO) == 0) context.console.SetActivity("reading the graph");
    return context.client.SubmitDescriptor("stdin", STDIN_FILENO, how);
  }
  context.console.SetActivity("reading the graph");
  if (!IsGraphId(name)) return context.client.SubmitFile(name, how);
  if (context.options.server.empty()) {
    return absl::NotFoundError(name + " is no file, and an id needs --server or PATHLIFT_SERVER");
  }
  if (!how.format.empty() || !how.columns.empty() || how.header || how.graph_index ||
      how.two_sided || !how.sheet.empty() || !how.member.empty() || how.missing ||
      !how.encoding.empty() || keeps) {
    return absl::FailedPreconditionError(
        name + " has been read already; give the options for reading when you submit its file");
  }
  const absl::StatusOr<client::GraphInfo> graph = context.client.GetGraph(name);
  if (!graph.ok()) return graph.status();
  if (how.directed && !graph->directed) {
    return absl::FailedPreconditionError(
        name + " is undirected; for arcs, submit its file with --directed");
  }
  if (how.undirected && graph->directed) {
    return absl::FailedPreconditionError(
        name + " is directed; for edges, submit its file with --undirected");
  }
  return client::Submission{.graph = *graph, .report = {}};
}

void NoteChanges(const client::ReadReport& report, Console& console) {
  std::vector<std::string> changes;
  const auto add = [&](const char* verb, uint64_t count, const char* noun) {
    if (count != 0)
      changes.push_back(absl::StrCat(verb, " ", count, " ", noun, count == 1 ? "" : "s"));
  };
  add("dropped", report.dropped_loops, "loop");
  add("merged", report.merged_edges, "repeated edge");
  changes.insert(changes.end(), report.notes.begin(), report.notes.end());
  if (!changes.empty()) console.Note(absl::StrJoin(changes, "; "));
}

// Adds nothing if there are none.
void AddColumns(const std::vector<client::ColumnHead>& heads, Record& record) {
  for (const client::ColumnHead& head : heads) {
    record[head.of_vertices ? "vertex_columns" : "edge_columns"].push_back(
        head.name.empty() ? std::to_string(head.number) : head.name);
  }
}

void AddReport(const client::ReadReport& report, Record& record) {
  record["format"] = report.format;
  record["compression"] = report.compression.empty() ? "none" : report.compression;
  record["encoding"] = report.encoding;
  if (!report.columns.empty() || !report.header.empty()) record["header"] = report.header;
  if (!report.columns.empty()) record["columns"] = report.columns;
  record["graphs_in_file"] = report.graph_count;
  record["dropped_loops"] = report.dropped_loops;
  record["merged_edges"] = report.merged_edges;
  record["ignored_weights"] = report.ignored_weights;
  record["ignored_direction"] = report.ignored_direction;
  record["notes"] = report.notes;
}

// For people, and on one line.
std::string SpellValue(const Record& value) {
  if (value.is_boolean()) return value.get<bool>() ? "yes" : "no";
  if (!value.is_string()) return value.dump();
  const auto& text = value.get_ref<const std::string&>();
  return text.empty() || std::ranges::any_of(text, absl::ascii_iscntrl) ? value.dump() : text;
}

// A line for each field, and for each note.
std::string AsTable(const Record& record) {
  constexpr char kLine[] = "%-19s%s\n";
  std::string table;
  for (const auto& field : record.items()) {
    std::vector<std::string> values;
    for (const Record& item : field.value()) values.push_back(SpellValue(item));
    if (field.key() == "notes") {
      for (const std::string& note : values) absl::StrAppendFormat(&table, kLine, "note", note);
      continue;
    }
    std::string name = field.key();
    std::ranges::replace(name, '_', ' ');
    absl::StrAppendFormat(&table, kLine, name,
                          values.empty() ? "none" : absl::StrJoin(values, ", "));
  }
  return table;
}

}  // namespace

absl::StatusOr<client::GraphInfo> OpenGraph(const Context& context) {
  const absl::StatusOr<client::Submission> found = Resolve(context);
  if (!found.ok()) return found.status();
  NoteChanges(found->report, context.console);
  return found->graph;
}

absl::Status Info(const Context& context) {
  const absl::StatusOr<client::Submission> found = Resolve(context, /*describing=*/true);
  if (!found.ok()) return found.status();
  const absl::StatusOr<client::Components> components =
      context.client.GetComponents(found->graph.id);
  if (!components.ok()) return components.status();
  Record record = {{"id", found->graph.id},
                   {"vertices", found->graph.vertex_count},
                   {"edges", found->graph.edge_count},
                   {"directed", found->graph.directed},
                   {"components", components->count},
                   {"largest_component", components->largest},
                   {"isolated_vertices", components->isolated}};
  const std::optional<client::KeptColumns>& kept = found->graph.kept;
  if (kept) record["kept_edges"] = kept->row_count;
  AddColumns(kept ? kept->columns : found->report.file_columns, record);
  if (!IsGraphId(context.options.graph)) AddReport(found->report, record);
  context.console.Write(context.options.json ? record.dump() + '\n' : AsTable(record));
  return absl::OkStatus();
}

absl::Status Submit(const Context& context) {
  const absl::StatusOr<client::GraphInfo> graph = OpenGraph(context);
  if (!graph.ok()) return graph.status();
  context.console.Write(graph->id + '\n');
  if (context.options.server.empty()) {
    context.console.Note("the graph is not kept: name a server with --server or PATHLIFT_SERVER");
  }
  return absl::OkStatus();
}

absl::Status List(const Context& context) {
  const absl::StatusOr<std::vector<client::GraphInfo>> graphs = context.client.ListGraphs();
  if (!graphs.ok()) return graphs.status();
  for (const client::GraphInfo& graph : *graphs) {
    context.console.Queue(
        absl::StrCat(graph.id, "\t", graph.vertex_count, "\t", graph.edge_count, "\n"));
  }
  return absl::OkStatus();
}

absl::Status Delete(const Context& context) {
  return context.client.DeleteGraph(context.options.graph);
}

absl::Status Health(const Context& context) {
  if (absl::Status status = context.client.CheckHealth(); !status.ok()) return status;
  context.console.Write("SERVING\n");
  return absl::OkStatus();
}

}  // namespace pathlift::cli
