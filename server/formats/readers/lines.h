#ifndef PATHLIFT_SERVER_FORMATS_READERS_LINES_H_
#define PATHLIFT_SERVER_FORMATS_READERS_LINES_H_

#include <cstdint>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/base/interrupt.h"
#include "server/formats/sink.h"
#include "server/formats/source.h"

namespace pathlift::formats {

// Walks a text by lines, and each line by words. Once interrupted, it finds no more of either.
// A copy walks on by itself.
class Lines {
 public:
  Lines(const Source& source, Interrupt& interrupt)
      : source_(source), interrupt_(interrupt), ahead_(source.text), line_(ahead_.substr(0, 0)) {}

  // Moves to the next line. False at the end of the text.
  bool Next();
  // The same, past empty lines and those that start with one of `comment_marks`.
  bool NextFilled(std::string_view comment_marks);

  // What is left of the line, with no white space before it.
  std::string_view rest() const { return line_; }
  const char* place() const { return line_.data(); }

  // The line's next word, or an empty one. All but Peek move past it.
  std::string_view Peek() const;
  std::string_view Word();
  // `what` completes "expected ...".
  absl::StatusOr<uint64_t> Count(std::string_view what);
  absl::StatusOr<double> Real(std::string_view what);
  absl::StatusOr<Vertex> VertexOf(const NumberedVertices& vertices, const Sink& sink);

  // An error on this line, or CANCELLED if that is why the text seemed to end.
  absl::Status Error(std::string_view cause) const;
  absl::Status Expected(std::string_view what, std::string_view found) const;

  // Compares how many `items` a header declares with how many were found by the end. Fewer are an
  // error, and more a note.
  absl::Status CheckCount(uint64_t declared, uint64_t found, const char* items, Sink& sink) const;

 private:
  Source source_;
  Interrupt& interrupt_;
  std::string_view ahead_;
  std::string_view line_;
};

}  // namespace pathlift::formats

#endif  // PATHLIFT_SERVER_FORMATS_READERS_LINES_H_
