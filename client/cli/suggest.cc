#include "client/cli/suggest.h"

#include <algorithm>
#include <string_view>
#include <utility>

namespace pathlift::cli {
namespace {

constexpr std::pair<std::string_view, std::string_view> kSynonyms[] = {
    {"--source", "--from"},
    {"--start", "--from"},
    {"--target", "--to"},
    {"--end", "--to"},
    {"--exclude", "--avoid"},
    {"--length", "-k"},
    {"--cutoff", "-k"},
    {"--max-length", "-k"},
    {"--top", "--limit"},
    {"--threads", "--jobs"},
    {"--chordless", "--induced"},
    {"--sort", "--order"},
    {"--format", "--output-format"}};

// Whether `slips` insertions, deletions, changes or swaps of neighbours turn `a` into `b`.
bool IsWithin(std::string_view a, std::string_view b, int slips) {
  while (!a.empty() && !b.empty() && a.front() == b.front()) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  if (a.empty() || b.empty()) return std::cmp_less_equal(a.size() + b.size(), slips);
  if (slips == 0) return false;
  const bool swapped = a.size() > 1 && b.size() > 1 && a[0] == b[1] && a[1] == b[0];
  return IsWithin(a.substr(1), b, slips - 1) || IsWithin(a, b.substr(1), slips - 1) ||
         IsWithin(a.substr(1), b.substr(1), slips - 1) ||
         (swapped && IsWithin(a.substr(2), b.substr(2), slips - 1));
}

}  // namespace

std::string Suggest(const std::string& typed, const std::vector<std::string>& known) {
  const std::string word = typed.substr(0, typed.find('='));
  if (word.size() < 3 || std::ranges::count(known, word) != 0) return "";
  for (const auto& [theirs, ours] : kSynonyms) {
    if (word == theirs && std::ranges::count(known, ours) != 0) return std::string(ours);
  }
  for (int slips = 1; slips <= (word.size() < 6 ? 1 : 2); ++slips) {
    for (const std::string& name : known) {
      if (IsWithin(word, name, slips) || (slips == 1 && name.starts_with(word))) return name;
    }
  }
  return "";
}

}  // namespace pathlift::cli
