#ifndef PATHLIFT_SERVER_ENGINE_DETAILS_H_
#define PATHLIFT_SERVER_ENGINE_DETAILS_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "server/graph/columns.h"

namespace pathlift {

// What the solutions of a batch have besides their vertices, by their index in it. Totals are there
// if the query's rules HasTotals, and edges if they HasEdges. Every run is then one solution.
class Details {
 public:
  void Clear() {
    text_.clear();
    rows_.clear();
    text_ends_.resize(1);
    row_ends_.resize(1);
  }

  size_t total_count() const { return text_ends_.size() - 1; }
  size_t edges_count() const { return row_ends_.size() - 1; }

  // As it is to be printed.
  std::string_view total(size_t index) const {
    return std::string_view(text_).substr(text_ends_[index],
                                          text_ends_[index + 1] - text_ends_[index]);
  }
  // In the order of the solution. A cycle ends with its closing edge.
  EdgeRows edges(size_t index) const {
    return {rows_.data() + row_ends_[index], rows_.data() + row_ends_[index + 1]};
  }

  void AddTotal(std::string_view total) { text_ends_.push_back(text_.append(total).size()); }
  void AddEdges(EdgeRows rows) {
    rows_.insert(rows_.end(), rows.begin(), rows.end());
    row_ends_.push_back(rows_.size());
  }

 private:
  std::string text_;
  std::vector<size_t> text_ends_ = {0};
  std::vector<EdgeRow> rows_;
  std::vector<size_t> row_ends_ = {0};
};

}  // namespace pathlift

#endif  // PATHLIFT_SERVER_ENGINE_DETAILS_H_
