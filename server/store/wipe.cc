#include "server/store/wipe.h"

#include <fcntl.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <set>
#include <string>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"

namespace pathlift {
namespace {

bool IsZeros(std::string_view bytes) {
  return bytes.find_first_not_of('\0') == std::string_view::npos;
}

// Of the bytes that lie within the page.
uint32_t BigEndian(std::string_view page, size_t at, size_t size) {
  uint32_t number = 0;
  for (const char byte : page.substr(std::min(at, page.size()), size)) {
    number = number << 8 | static_cast<unsigned char>(byte);
  }
  return number;
}

// Returns the gap of a table's page, and adds its children to `pages`. Other pages have neither.
std::string_view ParsePage(std::string_view page, std::vector<uint32_t>& pages) {
  constexpr char kInterior = 5;
  constexpr char kLeaf = 13;
  if (page.front() != kInterior && page.front() != kLeaf) return {};
  const size_t pointers = page.front() == kLeaf ? 8 : 12;
  const size_t gap = pointers + 2 * size_t{BigEndian(page, 3, 2)};
  const size_t rows = BigEndian(page, 5, 2);
  if (gap > rows || rows > page.size()) return {};
  if (page.front() == kInterior) pages.push_back(BigEndian(page, 8, 4));
  for (size_t at = pointers; at < gap; at += 2) {
    const size_t row = BigEndian(page, at, 2);
    if (row < rows) return {};  // The page is damaged.
    if (page.front() == kInterior) pages.push_back(BigEndian(page, row, 4));
  }
  return page.substr(gap, rows - gap);
}

}  // namespace

absl::Status WipeJournal(sqlite3* connection) {
  const char* const path = sqlite3_filename_journal(sqlite3_db_filename(connection, "main"));
  const int file = open(path, O_RDWR | O_CLOEXEC);
  if (file < 0) return errno == ENOENT ? absl::OkStatus() : absl::ErrnoToStatus(errno, path);
  const absl::Cleanup closer = [file] { close(file); };
  const std::string zeros(64 << 10, '\0');
  std::string block = zeros;
  ssize_t size = 0;
  for (off_t at = 0; (size = pread(file, block.data(), block.size(), at)) > 0; at += size) {
    if (std::equal(block.begin(), block.begin() + size, zeros.begin())) continue;
    if (pwrite(file, zeros.data(), size, at) != size) return absl::ErrnoToStatus(errno, path);
  }
  return size == 0 && fdatasync(file) == 0 ? absl::OkStatus() : absl::ErrnoToStatus(errno, path);
}

absl::Status WipePageGaps(sqlite3* connection, std::vector<uint32_t> roots) {
  // SQLite's own handle, since closing another would drop the process's locks on the file.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(connection, "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
  const sqlite3_io_methods& io = *file->pMethods;
  sqlite3_db_release_memory(connection);  // Cached pages would bring their gaps back.

  std::string header(100, '\0');
  int code = io.xRead(file, header.data(), static_cast<int>(header.size()), 0);
  const int page_size = static_cast<int>(BigEndian(header, 16, 2));
  const std::string zeros(page_size, '\0');
  std::string page = zeros;
  std::set<uint32_t> seen = {0, 1};  // No page, and the schema's.
  for (std::vector<uint32_t> pages = std::move(roots); code == SQLITE_OK && !pages.empty();) {
    const uint32_t number = pages.back();
    pages.pop_back();
    if (!seen.insert(number).second) continue;
    const int64_t start = int64_t{number - 1} * page_size;
    code = io.xRead(file, page.data(), page_size, start);
    const std::string_view gap = ParsePage(page, pages);
    if (code != SQLITE_OK || IsZeros(gap)) continue;
    code = io.xWrite(file, zeros.data(), static_cast<int>(gap.size()),
                     start + (gap.data() - page.data()));
  }
  if (code == SQLITE_OK) code = io.xSync(file, SQLITE_SYNC_NORMAL);
  if (code == SQLITE_OK) return absl::OkStatus();
  return absl::InternalError(std::string("the store cannot be wiped: ") + sqlite3_errstr(code));
}

}  // namespace pathlift
