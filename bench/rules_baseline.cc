// Usage: bench-rules-baseline count|print FILE K budget|pattern|time ARGUMENT
//
// A search that knows one rule, for paths of K >= 3 vertices in an undirected simple graph. FILE
// has a header, and then rows of two vertex numbers, a weight, a letter and a time, with commas
// between.
//
//   budget W      the weights add up to at most W. A printed line starts with their sum
//   pattern abc   the edges have these letters, which must not read the same backwards
//   time T        the times rise, by at most T in all
//
// A vertex's edges are sorted by the rule's column, so those that may come next are a range. A
// count takes the last range's length, less the edges back into the path.

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fstream>
#include <numeric>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "bench/support.h"
#include "server/base/sorted.h"

namespace pathlift::bench {
namespace {

enum class RuleKind : uint8_t { kBudget, kPattern, kTime };

struct KeyedArc {
  auto operator<=>(const KeyedArc&) const = default;
  int key;
  int head;
};

struct Row {
  int from = 0;
  int to = 0;
  int key = 0;
};

std::vector<Row> ReadRows(const std::string& path, RuleKind rule) {
  std::ifstream file(path);
  std::string header;
  if (!std::getline(file, header)) Fail("cannot read " + path);
  std::vector<Row> rows;
  Row row;
  int weight = 0;
  int time = 0;
  for (char comma = 0, letter = 0; file >> row.from >> comma >> row.to >> comma >> weight >>
                                   comma >> letter >> comma >> time;) {
    row.key = rule == RuleKind::kBudget ? weight : rule == RuleKind::kPattern ? letter : time;
    rows.push_back(row);
    file.ignore(1000, '\n');
  }
  return rows;
}

template <RuleKind kRule, bool kPrints>
class OneRuleSearch {
 public:
  OneRuleSearch(const std::vector<Row>& rows, int length, const std::string& argument)
      : length_(length),
        letters_(argument),
        limit_(kRule == RuleKind::kPattern ? 0 : std::stoi(argument)),
        path_(length) {
    for (const Row& row : rows) size_ = std::max({size_, row.from + 1, row.to + 1});
    first_.resize(size_ + 1);
    for (const Row& row : rows) {
      ++first_[row.from];
      ++first_[row.to];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    arcs_.resize(2 * rows.size());
    for (const Row& row : rows) {
      arcs_[--first_[row.from]] = {row.key, row.to};
      arcs_[--first_[row.to]] = {row.key, row.from};
    }
    for (int v = 0; v < size_; ++v)
      std::sort(arcs_.begin() + first_[v], arcs_.begin() + first_[v + 1]);
    used_.resize(size_);
    if (!kPrints) key_to_.assign(static_cast<size_t>(length) * size_, -1);
    for (int v = 0; kPrints && v < size_; ++v) names_.push_back(std::to_string(v));
    if (kRule == RuleKind::kBudget) FindLightestWalks();
  }

  uint64_t Run() {
    for (int v = 0; v < size_; ++v) Visit(v, 0, {});
    Flush();
    return kRule == RuleKind::kBudget && !kPrints ? found_ / 2 : found_;
  }

 private:
  static constexpr int kBeyond = 1 << 29;
  static constexpr size_t kBufferBytes = 1 << 16;

  struct Behind {
    int total = 0;
    int first_key = 0;
    int last_key = 0;
    size_t text_bytes = 0;
  };

  std::span<const KeyedArc> ArcsOf(int v) const {
    return {arcs_.data() + first_[v], arcs_.data() + first_[v + 1]};
  }
  size_t At(int row, int v) const { return static_cast<size_t>(row) * size_ + v; }

  void FindLightestWalks() {
    lightest_.assign(At(length_, 0), kBeyond);
    std::fill_n(lightest_.begin(), size_, 0);
    for (int edges = 1; edges < length_; ++edges) {
      for (int v = 0; v < size_; ++v) {
        int& best = lightest_[At(edges, v)];
        for (const KeyedArc arc : ArcsOf(v))
          best = std::min(best, arc.key + lightest_[At(edges - 1, arc.head)]);
      }
    }
  }

  // The least and the greatest key of the next edge.
  std::pair<int, int> KeysAfter(int place, const Behind& behind) const {
    if (kRule == RuleKind::kBudget) return {0, limit_ - behind.total};
    if (kRule == RuleKind::kPattern) return {letters_[place], letters_[place]};
    return place == 0 ? std::pair(0, kBeyond)
                      : std::pair(behind.last_key + 1, behind.first_key + limit_);
  }

  // NOLINTNEXTLINE(misc-no-recursion): K levels.
  void Visit(int v, int place, Behind behind) {
    int least = 0;
    int most = 0;
    std::tie(least, most) = KeysAfter(place, behind);
    std::span<const KeyedArc> next = ArcsOf(path_[place] = v);
    if (kRule != RuleKind::kBudget)
      next = next.subspan(
          CountWhile(next.data(), next.size(), [&](KeyedArc arc) { return arc.key < least; }));
    next = next.first(
        CountWhile(next.data(), next.size(), [&](KeyedArc arc) { return arc.key <= most; }));
    if (next.empty()) return;
    if (kPrints)
      behind.text_bytes = Spell(v, '\t', line_.data() + behind.text_bytes) - line_.data();

    if (place + 2 == length_) {
      if (kPrints) return Print(next, behind);
      const auto in_range = [&](int key) {
        return static_cast<unsigned>(key - least) <= static_cast<unsigned>(most - least) ? 1 : 0;
      };
      found_ += next.size() - in_range(behind.last_key);
      for (int i = 0; i + 1 < place; ++i) found_ -= in_range(key_to_[At(i, v)]);
      return;
    }
    const bool notes = !kPrints && place + 3 < length_;
    for (const KeyedArc arc : notes ? ArcsOf(v) : next.first(0))
      key_to_[At(place, arc.head)] = arc.key;
    used_[v] = 1;
    for (const KeyedArc arc : next) {
      const int total = behind.total + (kRule == RuleKind::kBudget ? arc.key : 0);
      if (used_[arc.head] != 0 || (kRule == RuleKind::kBudget &&
                                   total + lightest_[At(length_ - place - 2, arc.head)] > limit_))
        continue;
      Visit(arc.head, place + 1,
            {total, place == 0 ? arc.key : behind.first_key, arc.key, behind.text_bytes});
    }
    used_[v] = 0;
    for (const KeyedArc arc : notes ? ArcsOf(v) : next.first(0)) key_to_[At(place, arc.head)] = -1;
  }

  // A name has at most 8 bytes, and a string has room for that many.
  char* Spell(int v, char after, char* to) const {
    std::memcpy(to, names_[v].data(), 8);
    to[names_[v].size()] = after;
    return to + names_[v].size() + 1;
  }

  void Print(std::span<const KeyedArc> last, const Behind& behind) {
    for (const KeyedArc arc : last) {
      if (used_[arc.head] != 0 || (kRule == RuleKind::kBudget && arc.head < path_[0])) continue;
      char* to = text_.data() + text_bytes_;
      if (kRule == RuleKind::kBudget) {
        to = std::to_chars(to, to + 12, behind.total + arc.key).ptr;
        *to++ = '\t';
      }
      for (size_t done = 0; done < behind.text_bytes; done += 32)
        std::memcpy(to + done, line_.data() + done, 32);
      text_bytes_ = Spell(arc.head, '\n', to + behind.text_bytes) - text_.data();
      ++found_;
      if (text_bytes_ >= kBufferBytes) Flush();
    }
  }

  void Flush() {
    if (std::fwrite(text_.data(), 1, text_bytes_, stdout) != text_bytes_) Fail("cannot write");
    text_bytes_ = 0;
  }

  const int length_;
  const std::string letters_;
  const int limit_;
  int size_ = 0;
  std::vector<int> first_;
  std::vector<KeyedArc> arcs_;
  std::vector<int> lightest_;  // By edges, then by vertex: the lightest walk from there.
  std::vector<int> key_to_;  // By place on the path, then by vertex: the key of their edge, or -1.
  std::vector<int> path_;
  std::vector<char8_t> used_;
  std::vector<std::string> names_;
  std::vector<char> line_ = std::vector<char>(kBufferBytes);
  std::vector<char> text_ = std::vector<char>(2 * kBufferBytes);
  size_t text_bytes_ = 0;
  uint64_t found_ = 0;
};

template <RuleKind kRule>
void Measure(const std::vector<std::string>& words) {
  const std::vector<Row> rows = ReadRows(words[2], kRule);
  const int length = std::stoi(words[3]);
  const Stopwatch stopwatch;
  const uint64_t count = words[1] == "print"
                             ? OneRuleSearch<kRule, true>(rows, length, words[5]).Run()
                             : OneRuleSearch<kRule, false>(rows, length, words[5]).Run();
  Report({{"count", count}, {"seconds", stopwatch.Seconds()}});
}

}  // namespace
}  // namespace pathlift::bench

int main(int argc, char** argv) {
  using pathlift::bench::Measure;
  using pathlift::bench::RuleKind;
  const std::vector<std::string> words(argv, argv + argc);
  if (words.size() != 6)
    pathlift::bench::Fail("usage: count|print FILE K budget|pattern|time ARGUMENT");
  if (words[4] == "budget") Measure<RuleKind::kBudget>(words);
  if (words[4] == "pattern") Measure<RuleKind::kPattern>(words);
  if (words[4] == "time") Measure<RuleKind::kTime>(words);
}
