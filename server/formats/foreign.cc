#include "server/formats/foreign.h"

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "server/base/interrupt.h"
#include "server/formats/readers/lines.h"
#include "server/formats/readers/words.h"

namespace pathlift::formats {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kBytesToRecognise = 4096;

struct Signature {
  std::string_view start;
  const char* kind;
};

constexpr const char* kWebPage = "a web page; download the file that it shows";
constexpr const char* kPickle = "a Python pickle; load it, and write GraphML or CSV";
constexpr const char* kRData = "R's data; load it, and write it with write.csv or write_graph";
constexpr Signature kSignatures[] = {
    {"\xD0\xCF\x11\xE0", "an old Office document, or one with a password; save it as xlsx or CSV"},
    {"7z\xBC\xAF", "a 7z archive; unpack it first"},
    {"Rar!\x1A", "a RAR archive; unpack it first"},
    {"\x04\x22\x4D\x18", "compressed with LZ4; unpack it first"},
    {"PAR1\x15",
     "in Parquet format; save it as CSV: python -c \"import sys, pandas; "
     "pandas.read_parquet(sys.argv[1]).to_csv(sys.argv[2], index=False)\" IN.parquet OUT.csv"},
    {"ARROW1\0"sv, "in Arrow's or Feather's format; save it as CSV"},
    {"\x93NUMPY", "a NumPy array; save it as text, with numpy.savetxt"},
    {"\x89HDF\r\n", "in HDF5 format; save its edges as CSV"},
    {"MATLAB 5.0 MAT", "MATLAB's data; write its matrix with scipy.io.mmwrite"},
    {"MATLAB 7.3 MAT", "MATLAB's data; write its matrix with writematrix"},
    {"SQLite format 3\0"sv, "an SQLite database; export its edges as CSV"},
    {"\x80\x02", kPickle},
    {"\x80\x03", kPickle},
    {"\x80\x04", kPickle},
    {"\x80\x05", kPickle},
    {"X\n\0\0\0"sv, kRData},
    {"RDX2\nX", kRData},
    {"RDX3\nX", kRData},
    {"\xE2\x9B\xBE gt", "in graph-tool's format; save it as GraphML"},
    {">>planar_code", "in plantri's planar code; have plantri write graph6, with -g"},
    {"%PDF-", "a PDF document"},
    {"<!DOCTYPE html", kWebPage},
    {"<!doctype html", kWebPage},
    {"<html>", kWebPage},
    {"version https://git-lfs.", "a Git LFS pointer; fetch its content with git lfs pull"},
};

// The start of the first line that is no comment, in lower case.
constexpr Signature kOpenings[] = {
    {"leda.graph", "in LEDA's format; keep the lines of its edges, as an edge list"},
    {"33d32945", "in SteinLib's format; keep the lines that start with E, and give --columns 2,3"},
    {"section graph",
     "in SteinLib's format; keep the lines that start with E, and give --columns 2,3"},
    {"(tlp ", "in Tulip's format; export it as GML"},
    {"nodedef>", "in GUESS's GDF; export it as GraphML, as Gephi can"},
    {"edgedef>", "in GUESS's GDF; export it as GraphML, as Gephi can"},
    {"*node data", "in NetDraw's VNA; export it in Pajek's format"},
    {"*tie data", "in NetDraw's VNA; export it in Pajek's format"},
    {"* graphbase graph", "in the Stanford GraphBase's format; write its arcs as an edge list"},
    {"@prefix ", "RDF in Turtle; write it as N-Triples, and give --columns 1,3"},
    {"@startuml", "a PlantUML diagram; keep only lines such as a->b"},
    {"format-version:", "an OBO ontology; write its relations as an edge list"},
    {"h\tvn:z:", "in GFA; keep the lines that start with L, and give --columns 2,4"},
    {"create (", "a Cypher script; export the relationships as CSV"},
    {"#nexus", "a NEXUS file; write the tree as an edge list"},
};

bool IsTsplib(Lines lines) {
  int fields = 0;
  do {
    const std::string_view key = lines.Peek().substr(0, lines.Peek().find(':'));
    if (lines.rest().find(':') == std::string_view::npos) break;
    fields += key == "NAME" || key == "TYPE" || key == "DIMENSION" ? 1 : 0;
  } while (lines.NextFilled(""));
  return fields >= 2;
}

// "t # 0" or "t 5 4", and then "v 0 label".
bool IsGspan(Lines lines) {
  if (lines.Word() != "t" || !lines.NextFilled("") || lines.Word() != "v") return false;
  return ParseCount(lines.Word()).value_or(2) < 2 && lines.NextFilled("") && lines.Word() == "v" &&
         ParseCount(lines.Word()).has_value() && !lines.rest().empty();
}

bool IsMermaid(Lines lines) {
  const std::string_view kind = lines.Word();
  const std::string_view way = lines.Word();
  return (kind == "graph" || kind == "flowchart") && lines.rest().empty() &&
         IsKeyword(way.substr(0, way.find(';')), {"td", "tb", "bt", "lr", "rl"}) &&
         lines.NextFilled("") && !lines.rest().starts_with('{');
}

// "((a,b),c);"
bool IsNewick(std::string_view line) {
  return line.starts_with("(") && line.ends_with(";") && line.find(',') != line.npos &&
         std::ranges::count(line, '(') > 1 && std::ranges::count(line, ';') == 1;
}

const char* TextKind(std::string_view text) {
  Interrupt never;
  const Source head = {.name = "", .text = text.substr(0, kBytesToRecognise)};
  Lines lines(head, never);
  if (!lines.NextFilled(text.starts_with("#NEXUS") ? "" : "#%")) return nullptr;
  const std::string line = absl::AsciiStrToLower(std::string(lines.rest()));
  for (const auto& [start, kind] : kOpenings) {
    if (line.starts_with(start)) return kind;
  }
  if (IsTsplib(lines)) return "in TSPLIB's format; keep the lines of its edges, as an edge list";
  if (IsGspan(lines))
    return "in gSpan's format; keep one graph's lines that start with e, and give --columns 2,3";
  if (IsMermaid(lines)) return "a Mermaid diagram; keep only lines such as a-->b";
  if (IsNewick(line)) return "a tree in Newick's format; write it as an edge list";
  // Its third line gives the matrix's type, and its fourth Fortran's formats.
  if (lines.Next() && lines.Next() && lines.Peek().size() == 3 && lines.Next() &&
      lines.rest().starts_with('(') &&
      IsDigit(lines.rest().substr(1).empty() ? ' ' : lines.rest()[1]) &&
      lines.Peek().find_first_of("Ii") != std::string_view::npos) {
    return "in the Harwell-Boeing or Rutherford-Boeing format; get it as Matrix Market";
  }
  return nullptr;
}

absl::Status RefuseKind(std::string_view name, const char* kind) {
  return Source{name, {}}.ErrorAt(nullptr, absl::StrCat("the file is ", kind));
}

}  // namespace

absl::Status RefuseForeignBytes(std::string_view name, std::string_view bytes) {
  bytes = bytes.substr(0, kBytesToRecognise);
  bytes.remove_prefix(std::min(bytes.size(), bytes.find_first_not_of("\r\n")));
  for (const auto& [start, kind] : kSignatures) {
    if (bytes.starts_with(start)) return RefuseKind(name, kind);
  }
  return absl::OkStatus();
}

absl::Status RefuseForeignText(const Source& source) {
  const char* const kind = TextKind(source.text);
  return kind == nullptr ? absl::OkStatus() : RefuseKind(source.name, kind);
}

}  // namespace pathlift::formats
