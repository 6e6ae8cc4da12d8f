#include "client/cli/spelling.h"

#include <gtest/gtest.h>

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace pathlift::cli {
namespace {

constexpr std::array kFormats = {OutputFormat::kTsv, OutputFormat::kCsv, OutputFormat::kJsonl};

TEST(SpellingTest, LabelsStayTextOnOneLine) {
  const std::vector<std::array<std::string, 4>> rows = {
      // The label, and then as tsv, csv and jsonl.
      {"a\tb\r\n", R"(a\tb\r\n)", R"(a\tb\r\n)", R"("a\tb\r\n")"},
      {"\x1b[0m\u2028", R"(\u001b[0m\u2028)", R"(\u001b[0m\u2028)", R"("\u001b[0m\u2028")"},
      {R"(é,"\)", R"(é,"\)", R"("é,""\")", R"("é,\"\\")"},
      {"=SUM(A1)", "'=SUM(A1)", "'=SUM(A1)", R"x("=SUM(A1)")x"},
      {" @a", " @a", R"("' @a")", R"(" @a")"},
      {"-1+A1", "-1+A1", "'-1+A1", R"("-1+A1")"},
      {"-1.5", "-1.5", "-1.5", R"("-1.5")"}};
  for (const auto& row : rows) {
    for (size_t i = 0; i < kFormats.size(); ++i) {
      std::string line;
      AppendLine(kFormats[i], std::array<std::string_view, 2>{row[0], row[0]}, line);
      line.pop_back();
      EXPECT_EQ(SplitLine(kFormats[i], line), std::vector<std::string_view>(2, row[i + 1]));
    }
  }
}

}  // namespace
}  // namespace pathlift::cli
