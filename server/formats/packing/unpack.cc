#include "server/formats/packing/unpack.h"

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/detect.h"
#include "server/formats/packing/archive.h"
#include "server/formats/packing/compression.h"
#include "server/formats/packing/workbook.h"
#include "server/formats/readers/words.h"
#include "server/formats/source.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

constexpr int kMostLayers = 3;
constexpr size_t kMostFileNameBytes = 255;
// bzip2 packs gigabytes into kilobytes, and takes long to unpack them. So do layers within layers.
constexpr uint64_t kFreeContentBytes = 256 << 20;
constexpr uint64_t kMostContentRatio = 1100;

std::string BaseName(const std::string& path) { return path.substr(path.rfind('/') + 1); }

// README, LICENSE-MIT and readme.txt, but neither licenses.txt nor readme.csv.
bool IsProse(std::string_view name) {
  const std::string_view stem = name.substr(0, name.find('.'));
  const bool bare = stem == name;
  return IsKeyword(bare ? stem.substr(0, stem.find_first_of("-_")) : stem,
                   {"readme", "license", "licence"}) &&
         !IsNamedAsGraph(name);
}

// What people and their tools put beside the data.
bool IsCompanion(const Member& member, bool konect) {
  const std::string name = BaseName(member.name);
  return member.name.starts_with("__MACOSX/") || name.starts_with('.') ||
         IsKeyword(name, {"thumbs.db"}) || IsProse(name) ||
         (konect && name.starts_with("meta.") && !IsNamedAsGraph(name));
}

// A zip archive that is a document of another program.
const char* ForeignDocument(const std::vector<Member>& members) {
  for (const Member& member : members) {
    if (member.name == "content.xml" || member.name == "xl/workbook.bin")
      return "the file is a workbook in another format than xlsx; save it as xlsx or CSV";
    if (member.name == "word/document.xml") return "the file is a Word document";
    if (member.name == "indptr.npy" || member.name == "arr_0.npy")
      return "the file is a NumPy or SciPy archive; write it with scipy.io.mmwrite";
  }
  return nullptr;
}

class Unpacker {
 public:
  Unpacker(std::string bytes, const ReadOptions& options, ReadReport& report, Interrupt& interrupt)
      : options_(options),
        report_(report),
        interrupt_(interrupt),
        in_proportion_(std::max(kFreeContentBytes, kMostContentRatio * bytes.size())),
        file_{std::move(bytes), options.name} {}

  absl::StatusOr<Unpacked> Run() && {
    const absl::Status status = Peel();
    if (absl::IsCancelled(status)) return status;
    const Source source = {.name = file_.name, .text = {}};
    if (!status.ok()) return source.ErrorAt(nullptr, std::string(status.message()), status.code());
    if (!options_.member.empty() && !chose_member_)
      report_.notes.emplace_back("ignored --member, since the file is no archive");
    if (!options_.sheet.empty() && !file_.sheet)
      report_.notes.emplace_back("ignored --sheet, since the file is no workbook");
    return std::move(file_);
  }

 private:
  absl::Status Peel() {
    for (int layers = 0; !file_.sheet; ++layers) {
      const std::string_view bytes = file_.bytes;
      const char* const archive = ArchiveKind(bytes);
      const char* const stream = IsGzip(bytes)   ? "gzip"
                                 : IsZstd(bytes) ? "zstd"
                                                 : StreamKind(bytes);
      if (archive == nullptr && stream == nullptr) break;
      if (layers == kMostLayers) {
        return absl::ResourceExhaustedError(
            absl::StrCat("the file is packed too many times; the limit is ", kMostLayers));
      }
      const bool fast = layers == 0 && (IsGzip(bytes) || IsZstd(bytes));
      const uint64_t limit =
          std::min(options_.limits.bytes,
                   fast ? UINT64_MAX : std::max<uint64_t>(in_proportion_, bytes.size()));
      PATHLIFT_LET(file_.bytes, stream != nullptr ? OpenStream(limit) : OpenArchive(limit));
      if (file_.sheet) break;
      absl::StrAppend(&report_.compression, layers == 0 ? "" : ", ",
                      stream != nullptr ? stream : archive);
    }
    const uint64_t limit = options_.limits.bytes;
    return file_.bytes.size() > limit ? TooMuchContent(limit) : absl::OkStatus();
  }

  absl::StatusOr<std::string> OpenStream(uint64_t limit) const {
    const std::string_view bytes = file_.bytes;
    const auto produce = [&](const Consumer& consume) {
      if (IsGzip(bytes)) return Gunzip(bytes, consume);
      return IsZstd(bytes) ? Unzstd(bytes, options_.limits, consume) : Decompress(bytes, consume);
    };
    return Gather(produce, bytes.size(), limit, interrupt_);
  }

  absl::StatusOr<std::string> OpenArchive(uint64_t limit) {
    PATHLIFT_LET(const std::vector<Member> members, ListMembers(file_.bytes, interrupt_));
    if (IsWorkbook(members)) {
      PATHLIFT_LET(FilledGrid sheet,
                   ReadWorkbook(file_.bytes, members, limit, options_, report_, interrupt_));
      file_.sheet = std::make_unique<FilledGrid>(std::move(sheet));
      return file_.sheet->Lines();
    }
    if (const char* refusal = ForeignDocument(members)) return absl::InvalidArgumentError(refusal);
    PATHLIFT_LET(const Member member, Choose(members));
    PATHLIFT_LET(std::string content, Extract(file_.bytes, member, limit, interrupt_));
    absl::StrAppend(&file_.name, "/",
                    OnOneLine(BaseName(member.name).substr(0, kMostFileNameBytes)));
    return content;
  }

  absl::StatusOr<Member> Choose(std::vector<Member> members) {
    const std::string wanted = std::exchange(chose_member_, true) ? "" : options_.member;
    const std::vector<Member> all = members;
    const bool whole_name = std::ranges::count(all, wanted, &Member::name) > 0;
    // KONECT describes its file out.NAME in meta.NAME.
    const bool konect = std::ranges::any_of(
        all, [](const Member& member) { return BaseName(member.name).starts_with("out."); });
    std::erase_if(members, [&](const Member& member) {
      if (wanted.empty()) return all.size() > 1 && IsCompanion(member, konect);
      return (whole_name ? member.name : BaseName(member.name)) != wanted;
    });
    if (members.size() == 1) {
      if (all.size() > 1 && wanted.empty()) {
        report_.notes.push_back(absl::StrCat("read ", Quoted(members[0].name), " of ", all.size(),
                                             " files in the archive (--member picks another)"));
      }
      return members[0];
    }
    if (all.empty()) return absl::InvalidArgumentError("the archive holds no file");
    std::vector<std::string> names;
    for (const Member& member : members.empty() ? all : members) names.push_back(member.name);
    return absl::InvalidArgumentError(absl::StrCat(
        members.empty() && !wanted.empty() ? absl::StrCat("there is no file ", Quoted(wanted), "; ")
                                           : "",
        "the archive holds ", QuotedList(names), "; say which to read with --member"));
  }

  const ReadOptions& options_;
  ReadReport& report_;
  Interrupt& interrupt_;
  const uint64_t in_proportion_;  // The most content that the upload's size makes plausible.
  Unpacked file_;
  bool chose_member_ = false;
};

}  // namespace

absl::StatusOr<Unpacked> Unpack(std::string bytes, const ReadOptions& options, ReadReport& report,
                                Interrupt& interrupt) {
  return Unpacker(std::move(bytes), options, report, interrupt).Run();
}

}  // namespace pathlift::formats
