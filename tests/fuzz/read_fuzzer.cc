// A libFuzzer target for ReadGraph, and so for detection, unpacking, decoding and every reader.
// An input is a file. If its last byte is 0xFF, the three before that choose options instead.
// Checksums would keep changes out of a workbook's XML, so an input that starts with "xlsx" is made
// into one: its parts follow, with a 0xFE before each.

#include <archive.h>
#include <archive_entry.h>

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "server/formats/read_graph.h"
#include "server/formats/registry.h"
#include "server/formats/text.h"

namespace pathlift {
namespace {

// Low, so that inputs reach them and runs stay short.
constexpr ReadLimits kLimits = {.bytes = 1 << 16,
                                .window_bytes = 1 << 20,
                                .vertices = 500,
                                .edges = 5000,
                                .declared_vertices = 100,
                                .label_bytes = 300,
                                .nesting = 20};

void Require(bool condition, const char* rule, std::string_view text = "") {
  if (condition) return;
  std::fprintf(stderr, "broken rule: %s: %s\n", rule, std::string(text).c_str());
  std::abort();
}

bool IsText(std::string_view text) { return formats::TextPrefix(text) == text.size(); }

void CheckMessage(std::string_view message) {
  Require(!message.empty() && IsText(message) && message.find_first_of("\r\n") == message.npos,
          "a message is one line of UTF-8", message);
}

ReadOptions TakeOptions(std::string& bytes) {
  ReadOptions options = {.name = "f", .limits = kLimits};
  if (bytes.size() < 4 || bytes.back() != '\xFF') return options;
  const auto take = [&bytes] {
    bytes.pop_back();
    return static_cast<uint8_t>(bytes.back());
  };
  const uint8_t flags = take();
  const formats::Format& format = formats::Formats()[take() % formats::Formats().size()];
  const uint8_t number = take();
  bytes.pop_back();
  if ((flags & 1) != 0) options.format = format.name;
  if ((flags & 2) != 0)
    options.name.append(".").append(format.endings, 0, format.endings.find(' '));
  options.directed = (flags & 4) != 0;
  if ((flags & 8) != 0) options.header = (flags & 16) != 0;
  if ((flags & 32) != 0) options.columns = {std::to_string(number % 4), number < 128 ? "2" : "to"};
  if ((flags & 64) != 0) options.graph_index = number % 3;
  if ((flags & 128) == 0) return options;
  options.undirected = !options.directed && (number & 1) != 0;
  if ((number & 2) != 0) options.encoding = (number & 64) != 0 ? "UTF-16LE" : "windows-1252";
  options.two_sided = (number & 4) != 0;
  if ((number & 8) != 0) options.missing = (number & 16) != 0 ? "NA,0" : "";
  if ((number & 32) != 0) options.sheet = options.member = std::to_string(number % 3);
  return options;
}

std::string AsWorkbook(std::string_view parts) {
  std::string bytes(parts.size() + 2048, '\0');
  size_t size = 0;
  archive* const zip = archive_write_new();
  archive_write_set_format_zip(zip);
  archive_write_zip_set_compression_store(zip);
  archive_write_set_bytes_per_block(zip, 0);
  archive_write_open_memory(zip, bytes.data(), bytes.size(), &size);
  for (const char* name : {"xl/workbook.xml", "xl/_rels/workbook.xml.rels", "xl/a",
                           "xl/sharedStrings.xml", "xl/styles.xml"}) {
    if (parts.find('\xFE') == parts.npos) break;
    parts.remove_prefix(parts.find('\xFE') + 1);
    const std::string_view part = parts.substr(0, parts.find('\xFE'));
    archive_entry* const entry = archive_entry_new();
    archive_entry_set_pathname(entry, name);
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, static_cast<int64_t>(part.size()));
    archive_write_header(zip, entry);
    archive_write_data(zip, part.data(), part.size());
    archive_entry_free(entry);
  }
  archive_write_free(zip);
  bytes.resize(size);
  return bytes;
}

void CheckGraph(const LabeledGraph& labeled, const ReadOptions& options) {
  const auto& [graph, labels, columns] = labeled;
  Require(graph.directed() ? !options.undirected : !options.directed, "a given direction holds");
  Require(labels.size() == graph.vertex_count(), "each vertex has a label");
  Require(graph.vertex_count() <= kLimits.vertices, "the limit on vertices holds");
  std::set<std::string_view> seen;
  for (Vertex v = 0; v < graph.vertex_count(); ++v) {
    Require(!labels[v].empty() && IsText(labels[v]), "a label is text", labels[v]);
    Require(seen.insert(labels[v]).second, "labels differ", labels[v]);
    for (const Vertex w : graph.Neighbors(v)) {
      Require(w != v && w < graph.vertex_count(), "a neighbour is another vertex");
      Require(graph.directed() || graph.HasEdge(w, v), "an edge goes both ways");
    }
  }
}

void Fuzz(std::string bytes) {
  const ReadOptions options = TakeOptions(bytes);
  if (bytes.starts_with("xlsx")) bytes = AsWorkbook(bytes);
  Interrupt never;
  const absl::StatusOr<ParsedGraph> parsed = ReadGraph(std::move(bytes), options, never);
  if (!parsed.ok()) {
    const std::string message(parsed.status().message());
    Require(absl::IsInvalidArgument(parsed.status()) || absl::IsResourceExhausted(parsed.status()),
            "an error blames the file or a limit", message);
    CheckMessage(message);
    return;
  }
  CheckGraph(parsed->graph, options);
  for (const std::string& note : parsed->report.notes) CheckMessage(note);
  for (const std::string& cell : parsed->report.header) Require(IsText(cell), "a header is text");
}

}  // namespace
}  // namespace pathlift

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  pathlift::Fuzz(std::string(reinterpret_cast<const char*>(data), size));
  return 0;
}
