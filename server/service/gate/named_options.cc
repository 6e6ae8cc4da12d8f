#include "server/service/gate/named_options.h"

#include <algorithm>
#include <array>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "pathlift/v1/pathlift.pb.h"
#include "server/engine/kernel/kernel_type.h"
#include "server/formats/detect.h"
#include "transport/rule_table.h"

namespace pathlift::rpc {
namespace {

using Field = google::protobuf::FieldDescriptor;

constexpr size_t kMostNamedOptions = 16;  // Readers refuse metadata of over 8 KiB.

// Null if the word is no option of a request.
const Field* FieldOfFlag(std::string_view word) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kRenamed = {
      {{"-k", "--lengths"},
       {"--from", "--sources"},
       {"--to", "--targets"},
       {"--input-format", "--format"},
       {"--no-header", "--header"},
       {"--vertices", "--vertex-table"}}};
  for (const auto& [flag, regular] : kRenamed) {
    if (word == flag) word = regular;
  }
  if (!word.starts_with("--")) return nullptr;
  std::string name(word.substr(2));
  std::ranges::replace(name, '-', '_');
  for (const auto* message :
       {v1::Rules::GetDescriptor(), v1::Query::GetDescriptor(), v1::Grouping::GetDescriptor(),
        v1::ReadOptions::GetDescriptor(), v1::SubmitGraphRequest::GetDescriptor(),
        v1::StreamPathsRequest::GetDescriptor(), v1::CountPathsRequest::GetDescriptor(),
        v1::DrawGraphRequest::GetDescriptor()}) {
    if (const Field* field = message->FindFieldByName(name)) return field;
  }
  return nullptr;
}

// Whether the word after an option is its value, and not the rest of the sentence.
bool IsValueOf(const std::string& field, const std::string& word) {
  if (word.empty()) return false;
  if (field == "kernel") return word == "auto" || word == "none" || KernelTypeNamed(word);
  if (field == "format") return formats::FindFormat(word).ok();
  if (field == "keep") return word == "all";
  if (field == "columns" || field == "graph_index") return absl::ascii_isdigit(word.front());
  bool is_choice = false;
  ForEachRule([&](const RuleRow& row) {
    if (row.is_choice && row.name == field) is_choice = std::ranges::count(row.words(), word) != 0;
  });
  return is_choice;
}

// A word has letters, digits and dashes, and may have other signs between two of those, as in
// "it's" and "2,3". A quotation is one word, and so is any other sign.
size_t EndOfWord(std::string_view text, size_t start) {
  if (text[start] == '\'') return std::min(text.find('\'', start + 1), text.size() - 1) + 1;
  const auto is_plain = [text](size_t at) {
    return at < text.size() && (absl::ascii_isalnum(text[at]) || text[at] == '-');
  };
  const auto joins = [&](size_t at) {
    return is_plain(at + 1) && std::string_view("',:|").find(text[at]) != std::string_view::npos;
  };
  if (!is_plain(start)) return start + 1;
  size_t end = start;
  while (is_plain(end) || joins(end)) ++end;
  return end;
}

}  // namespace

std::string NamedOption::ToString() const {
  return absl::StrCat(start, " ", end, " ", field, value.empty() ? "" : " ", value);
}

std::vector<NamedOption> NamedOptions(std::string_view message) {
  std::vector<NamedOption> named;
  for (size_t start = 0, end = 0; start < message.size() && named.size() < kMostNamedOptions;
       start = end) {
    end = EndOfWord(message, start);
    const std::string_view flag = message.substr(start, end - start);
    const Field* const field = FieldOfFlag(flag);
    if (field == nullptr) continue;
    std::string value;
    if (field->type() == Field::TYPE_BOOL) {
      value = flag.starts_with("--no-") ? "false" : "true";
    } else if (end + 1 < message.size() && message[end] == ' ') {
      const std::string next(message.substr(end + 1, EndOfWord(message, end + 1) - end - 1));
      if (IsValueOf(field->name(), next)) {
        value = next;
        end += 1 + next.size();
      }
    }
    named.push_back({start, end, field->name(), value});
  }
  return named;
}

void AddOptionMetadata(std::string_view message, grpc::ServerContext& context) {
  for (const NamedOption& option : NamedOptions(message)) {
    context.AddTrailingMetadata("pathlift-options-bin", option.ToString());
  }
}

}  // namespace pathlift::rpc
