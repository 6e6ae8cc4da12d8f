#ifndef PATHLIFT_SERVER_FORMATS_CELL_COLLECTOR_H_
#define PATHLIFT_SERVER_FORMATS_CELL_COLLECTOR_H_

// Collects the columns that ReadOptions asks to keep, while a reader finds them.
//
// A reader offers every cell that it meets. Which column a name or number means shows only once all
// are known, so the cells of each column that might be meant are held until then. If nothing is to
// be kept or listed, the collector is not active, and offering a cell costs one test.

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/column_filler.h"
#include "server/formats/mentions.h"
#include "server/formats/read_options.h"
#include "server/formats/source.h"
#include "server/graph/column.h"

namespace pathlift::formats {

class CellCollector {
 public:
  using ColumnId = size_t;
  enum class Role : uint8_t {
    kData,
    kEnd,          // A table's column of labels. It is kept only if it is named.
    kVertexTable,  // It takes the place of the graph file's column of that name.
  };

  // The arguments must outlive it. Places are in whatever `source` is at the time.
  CellCollector(const Source& source, const ReadOptions& options, Interrupt& interrupt);

  bool active() const { return keeps_ || options_.list_columns; }
  bool keeps() const { return keeps_; }
  // Whether the options may mean this column.
  bool Wants(const ColumnHead& head, Role role = Role::kData) const;

  // Edges count from 0, in the order in which the sink gets them.
  void AddMention(Mention mention, const char* place);
  // The same for two ends after two, with the place of each edge. These rise, a line apart at
  // least.
  void AddMentions(Vertices ends, bool undirected, std::span<const char* const> places);
  // Users know an edge by a number: 1, 2, 3 and so on, unless this gives every edge another, in
  // turn.
  void NumberEdge(size_t edge, uint32_t number) {
    if (numbers_.empty() && number == edge + 1) return;
    while (numbers_.size() < edge) numbers_.push_back(numbers_.size() + 1);
    numbers_.push_back(number);
  }
  size_t edge_count() const { return mentions_.size(); }

  // The column with this head, which is new if the head is. Requires active().
  ColumnId Declare(const ColumnHead& head, Role role = Role::kData);
  // `index` is an edge, which may be yet to come, or a vertex. A later cell replaces an earlier
  // one.
  void Set(ColumnId column, size_t index, std::string_view text);
  // The same, but faster, for a cell of a table: a part of the source's text, or of its grid. Call
  // GiveBack, or after a failure Abandon, while that still exists.
  void Lend(ColumnId column, size_t index, std::string_view text) {
    if (Fits(column, text, /*is_checked=*/source_.grid == nullptr) && IsWithinLimit(index))
      filler_.Lend(*entries_[column].cells, index, text);
  }
  // The same for the edges from `first` on.
  void LendRun(ColumnId column, size_t first, std::span<const std::string_view> texts);
  // Lends whole columns of a grid, for edges that are its rows. False, and does nothing, if a cell
  // might be refused.
  bool LendAll(std::span<const std::pair<ColumnId, const Column*>> columns);
  void GiveBack() { filler_.Finish(); }
  void Abandon() noexcept { filler_.Abandon(); }
  // For the cells that are never set.
  void SetDefault(ColumnId column, std::string_view text);
  // Where a vertex's cells stand.
  void PlaceVertex(Vertex vertex, const char* place);

  // Short ways for a column that has only a name. The first is for the edge that was added last.
  void SetOfEdge(std::string_view name, std::string_view text) {
    if (active()) Set(Declare({std::string(name)}), edge_count() - 1, text);
  }
  void SetOfVertex(Vertex vertex, std::string_view name, std::string_view text, const char* place);

  // The vertex columns that follow come from another file.
  void BeginVertexTable() { vertex_lines_ = {}; }

  // Gives `graph` its columns. The source's text may be gone. An error lists the columns if one
  // that was asked for is missing.
  absl::Status Finish(LabeledGraph& graph, ReadReport& report);

 private:
  // Finds the lines of places that come in the order of their text. Other places get none.
  struct LineNotes {
    void Note(const Source& source, size_t index, const char* place);

    std::shared_ptr<CellOrigin> origin = std::make_shared<CellOrigin>();
    const char* text = nullptr;
    const char* counted_to = nullptr;
    uint32_t line = 1;
  };
  struct Entry {
    ColumnHead head;
    Role role;
    std::shared_ptr<const CellOrigin> origin;
    std::optional<size_t> cells = std::nullopt;  // If it might be kept: its column in the filler.
    bool replaced = false;
    bool chosen = false;
  };
  static constexpr ColumnId kNoColumn = SIZE_MAX;

  void Fail(const std::string& cause, absl::StatusCode code);
  // Whether the column is held, and the text may go into it. One that `is_checked` is known to be
  // text.
  bool Fits(ColumnId column, std::string_view text, bool is_checked = false) {
    if (column == kNoColumn || !entries_[column].cells || !failure_.ok()) return false;
    return (is_checked && text.size() <= options_.limits.label_bytes) || Check(column, text);
  }
  bool Check(ColumnId column, std::string_view text);
  // Finish refuses what is not.
  bool IsWithinLimit(size_t index) const { return held_ * index <= options_.limits.cells; }
  // Marks the column of this kind that `wanted` means. NOT_FOUND as for MatchColumn.
  absl::Status Choose(const std::string& wanted, bool of_vertices);
  absl::Status ChooseAll();

  const Source& source_;
  const ReadOptions& options_;
  Interrupt& interrupt_;
  const bool keeps_;
  std::vector<Mention> mentions_;
  std::vector<uint32_t> numbers_;  // By mention. Empty while they are 1, 2, 3 and so on.
  LineNotes edge_lines_;
  LineNotes vertex_lines_;
  std::vector<Entry> entries_;  // By id.
  std::map<std::tuple<bool, uint32_t, std::string>, ColumnId> ids_;
  ColumnFiller filler_{interrupt_};
  size_t held_ = 0;  // The entries that have cells.
  absl::Status failure_;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_CELL_COLLECTOR_H_
