#include "server/store/kernel_definitions.h"

#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/engine/kernel/kernel.h"
#include "server/store/digest.h"

namespace pathlift {
namespace {

// A kernel's row. Its modulator is a bit for each vertex.
class Definition {
 public:
  Definition(Database& database, const std::string& graph_id, const std::string& name,
             Vertex vertex_count)
      : database_(database), graph_id_(graph_id), name_(name), vertex_count_(vertex_count) {}

  // The vertices outside the modulator.
  std::optional<VertexSet> ReadRemainder() {
    const auto rows = database_.Query(
        {"SELECT modulator, checksum FROM kernels WHERE graph = ?1 AND name = ?2 AND"
         " plan_version = ?3",
         {graph_id_, name_, int64_t{kModulatorVersion}}},
        nullptr);
    if (!rows.ok() || rows->empty()) return std::nullopt;
    const std::string& bits = rows->front()[0];
    const absl::StatusOr<std::string> checksum = Checksum(bits);
    if (bits.size() != size() || !checksum.ok() || *checksum != rows->front()[1]) {
      return std::nullopt;
    }
    VertexSet remainder(vertex_count_);
    for (Vertex v = 0; v < vertex_count_; ++v) remainder[v] = ~bits[v / 8] >> v % 8 & 1;
    return remainder;
  }

  void Write(Vertices modulator) {
    std::string bits(size(), '\0');
    for (const Vertex v : modulator) bits[v / 8] = static_cast<char>(bits[v / 8] | 1 << v % 8);
    const absl::StatusOr<std::string> checksum = Checksum(bits);
    if (!checksum.ok()) return;
    const Database::Statement insert = {
        "INSERT OR REPLACE INTO kernels SELECT id, ?2, ?3, ?4, ?5 FROM graphs WHERE id = ?1",
        {graph_id_, name_, int64_t{kModulatorVersion}, Database::Blob{bits}, *checksum}};
    database_.Change({insert}, nullptr).IgnoreError();
  }

 private:
  size_t size() const { return (size_t{vertex_count_} + 7) / 8; }

  absl::StatusOr<std::string> Checksum(const std::string& bits) const {
    return Digest::Of(absl::StrCat(graph_id_, " ", name_, " ", kModulatorVersion, " ", bits));
  }

  Database& database_;
  const std::string& graph_id_;
  const std::string& name_;
  const Vertex vertex_count_;
};

}  // namespace

DerivedOr RestoreOrBuild(Database& database, const std::string& graph_id, const LabeledGraph& graph,
                         const std::string& key, const DerivedBuilder& build,
                         Interrupt& interrupt) {
  // A key is a type's name exactly if it stands for a kernel of the whole graph.
  const std::optional<KernelType> type = KernelTypeNamed(key);
  if (!type) return build();
  const Vertex count = graph.graph.vertex_count();
  Definition definition(database, graph_id, key, count);
  const std::optional<VertexSet> remainder = definition.ReadRemainder();
  const auto label = [&](Vertex v) { return graph.labels[v]; };
  if (remainder && CheckRemainder(graph.graph, label, *remainder, *type, interrupt).ok()) {
    absl::StatusOr<Kernel> kernel =
        Kernel::Build(graph.graph, VertexSet(count, 1), *remainder, *type, interrupt);
    if (!kernel.ok()) return kernel.status();
    return std::make_shared<const Kernel>(*std::move(kernel));
  }
  DerivedOr kernel = build();
  if (kernel.ok()) definition.Write(static_cast<const Kernel&>(**kernel).modulator);
  return kernel;
}

}  // namespace pathlift
