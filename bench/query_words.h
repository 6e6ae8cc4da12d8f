#ifndef PATHLIFT_BENCH_QUERY_WORDS_H_
#define PATHLIFT_BENCH_QUERY_WORDS_H_

#include <span>
#include <string>
#include <vector>

#include "bench/support.h"
#include "pathlift/client/types.h"

namespace pathlift::bench {

inline void Set(std::string& rule, const std::string& value) { rule = value; }
inline void Set(std::vector<std::string>& rule, const std::string& value) { rule.push_back(value); }
inline void Set(bool& rule, const std::string& /*value*/) { rule = true; }

// The query that words such as "k=5" and "max_weight=70" spell. A name is k, kernel, cycles or that
// of a rule. Paths are sought in undirected graphs, and cycles in directed ones.
inline client::Query QueryOf(std::span<const std::string> words) {
  client::Query query;
  for (const std::string& word : words) {
    const std::string key = word.substr(0, word.find('='));
    const std::string text = word.substr(word.find('=') + 1);
    const auto offer = [&](const char* name, auto& field) {
      if (key == name) Set(field, text);
      return key == name;
    };
    if (key == "k") query.lengths = client::Lengths::Exactly(std::stoi(text));
    bool known = key == "k" || offer("kernel", query.kernel) || offer("cycles", query.cycles);
#define PATHLIFT_RULE(type, name, value, help) known |= offer(#name, query.rules.name);
#define PATHLIFT_CHOICE(type, name, words, help) known |= offer(#name, query.rules.name);
#include "pathlift/v1/rules.def"
    if (!known) Fail("unknown setting " + word);
  }
  query.undirected = !query.cycles;
  return query;
}

}  // namespace pathlift::bench

#endif  // PATHLIFT_BENCH_QUERY_WORDS_H_
