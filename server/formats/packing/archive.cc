#include "server/formats/packing/archive.h"

#include <archive.h>
#include <archive_entry.h>

#include <clocale>
#include <memory>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "server/base/status_macros.h"
#include "server/formats/text.h"

namespace pathlift::formats {
namespace {

using std::string_view_literals::operator""sv;

constexpr size_t kMostEntries = 10'000;
constexpr size_t kTarBlockBytes = 512;

bool HasAt(std::string_view bytes, size_t at, std::string_view magic) {
  return at < bytes.size() && bytes.substr(at).starts_with(magic);
}

// Walks the entries of one layer. A compressed stream has one entry.
class EntryReader {
 public:
  EntryReader(std::string_view bytes, const char* kind) : bytes_(bytes), kind_(kind) {
    // libarchive gives names in the thread's encoding.
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    old_locale_ = uselocale(utf8);
  }
  EntryReader(const EntryReader&) = delete;
  EntryReader& operator=(const EntryReader&) = delete;
  ~EntryReader() { uselocale(old_locale_); }

  absl::Status Open() {
    archive* const reader = reader_.get();
    if (reader == nullptr) return absl::ResourceExhaustedError("out of memory");
    const std::string_view kind = kind_;
    // Without a library for it, libarchive warns, and would run a program.
    const int support = kind == "zip"   ? archive_read_support_format_zip_seekable(reader)
                        : kind == "tar" ? archive_read_support_format_tar(reader)
                        : kind == "xz"  ? archive_read_support_filter_xz(reader)
                                        : archive_read_support_filter_bzip2(reader);
    if (support != ARCHIVE_OK) {
      return absl::InvalidArgumentError(
          absl::StrCat("this libarchive cannot read ", kind_, "; unpack the file first"));
    }
    // Otherwise whatever follows the first archive's end is passed over.
    if (kind == "tar")
      archive_read_set_format_option(reader, "tar", "read_concatenated_archives", "1");
    const bool stream = kind != "zip" && kind != "tar";
    if (stream) {
      archive_read_support_format_raw(reader);
      archive_read_support_format_empty(reader);
    }
    if (archive_read_open_memory(reader, bytes_.data(), bytes_.size()) != ARCHIVE_OK) {
      return kind == "zip" ? Damaged(kind_, "its directory is missing; it may be cut short")
                           : Failure();
    }
    return stream && archive_filter_count(reader) < 2 ? CutShort(kind_) : absl::OkStatus();
  }

  // Null at the end.
  absl::StatusOr<archive_entry*> Next() {
    archive_entry* entry = nullptr;
    const int result = archive_read_next_header(reader_.get(), &entry);
    if (result == ARCHIVE_EOF) return nullptr;
    if (result != ARCHIVE_OK && result != ARCHIVE_WARN) return Failure();
    return entry;
  }

  absl::Status Read(const Consumer& consume) {
    std::string chunk(kInflatedBytes, '\0');
    while (true) {
      const la_ssize_t size = archive_read_data(reader_.get(), chunk.data(), chunk.size());
      if (size < 0) return Failure();
      if (size == 0) return CheckEnd();
      if (!consume({chunk.data(), static_cast<size_t>(size)})) return absl::OkStatus();
    }
  }

  // libarchive takes the start of a further bzip2 stream for the end, and says nothing.
  absl::Status CheckEnd() const {
    if (std::string_view(kind_) != "bzip2") return absl::OkStatus();
    const auto used = static_cast<size_t>(archive_filter_bytes(reader_.get(), -1));
    if (bytes_.find_first_not_of('\0', used) == std::string_view::npos) return absl::OkStatus();
    return bytes_[used] == 'B' ? CutShort(kind_) : Damaged(kind_, "other bytes follow its end");
  }

 private:
  absl::Status Failure() const {
    const char* cause = archive_error_string(reader_.get());
    if (cause == nullptr) cause = "the cause is unknown";
    return absl::StrContains(cause, "runcated") ? CutShort(kind_) : Damaged(kind_, cause);
  }

  const std::string_view bytes_;
  const char* const kind_;
  locale_t old_locale_;
  const std::unique_ptr<archive, decltype(&archive_read_free)> reader_{archive_read_new(),
                                                                       archive_read_free};
};

}  // namespace

const char* StreamKind(std::string_view bytes) {
  if (bytes.starts_with("\xFD\x37zXZ")) return "xz";
  if (!bytes.starts_with("BZh") || bytes.size() < 4 || bytes[3] < '1' || bytes[3] > '9')
    return nullptr;
  const std::string_view magic = bytes.substr(4, 6);  // Shorter if the file is cut there.
  return "1AY&SY"sv.starts_with(magic) || "\x17\x72\x45\x38\x50\x90"sv.starts_with(magic) ? "bzip2"
                                                                                          : nullptr;
}

absl::Status Decompress(std::string_view bytes, const Consumer& consume) {
  EntryReader reader(bytes, StreamKind(bytes));
  PATHLIFT_TRY(reader.Open());
  PATHLIFT_LET(const archive_entry* const entry, reader.Next());
  return entry == nullptr ? reader.CheckEnd() : reader.Read(consume);
}

const char* ArchiveKind(std::string_view bytes) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("PK\x05\x06")) return "zip";
  return HasAt(bytes, 257, "ustar\0"sv) || HasAt(bytes, 257, "ustar  \0"sv) ? "tar" : nullptr;
}

absl::StatusOr<std::vector<Member>> ListMembers(std::string_view bytes, Interrupt& interrupt) {
  EntryReader reader(bytes, ArchiveKind(bytes));
  PATHLIFT_TRY(reader.Open());
  // A tar archive ends in blocks of zeros. Without them, whole files may be missing.
  if (ArchiveKind(bytes) == "tar"sv && !bytes.ends_with(std::string(kTarBlockBytes, '\0')))
    return CutShort("tar");
  std::vector<Member> members;
  for (size_t position = 0; position <= kMostEntries; ++position) {
    if (interrupt.After(kInflatedBytes)) return Interrupt::Error();
    PATHLIFT_LET(archive_entry* const entry, reader.Next());
    if (entry == nullptr) return members;
    if (archive_entry_filetype(entry) != AE_IFREG || archive_entry_hardlink(entry) != nullptr)
      continue;
    if (archive_entry_is_encrypted(entry) != 0)
      return absl::InvalidArgumentError("the archive needs a password; unpack it first");
    const char* const name = archive_entry_pathname(entry);
    members.push_back({name == nullptr ? "?" : OnOneLine(name), position,
                       static_cast<uint64_t>(archive_entry_size(entry))});
  }
  return absl::ResourceExhaustedError(
      absl::StrCat("the archive has too many entries; the limit is ", kMostEntries));
}

absl::StatusOr<std::string> Extract(std::string_view bytes, const Member& member, uint64_t limit,
                                    Interrupt& interrupt) {
  if (member.bytes > limit) return TooMuchContent(limit);
  const auto produce = [&](const Consumer& consume) -> absl::Status {
    EntryReader reader(bytes, ArchiveKind(bytes));
    PATHLIFT_TRY(reader.Open());
    for (size_t i = 0; i <= member.position; ++i) PATHLIFT_TRY(reader.Next().status());
    return reader.Read(consume);
  };
  return Gather(produce, std::min<uint64_t>(bytes.size(), member.bytes), limit, interrupt);
}

}  // namespace pathlift::formats
