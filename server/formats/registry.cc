#include "server/formats/registry.h"

#include <array>

#include "server/formats/readers/readers.h"
#include "server/formats/tables/formats.h"

namespace pathlift::formats {

std::span<const Format> Formats() {
  static constexpr std::array kFormats = {
      Format{"graphml", "graphml xml", SniffGraphml, ReadGraphml},
      Format{"gexf", "gexf", SniffGexf, ReadGexf},
      Format{"xgmml", "xgmml", SniffXgmml, ReadXgmml},
      Format{"dot", "dot gv", SniffDot, ReadDot},
      Format{"json", "json jsonl ndjson cyjs", SniffJson, ReadJson},
      Format{"gml", "gml", SniffGml, ReadGml},
      Format{"pajek", "net paj pajek", SniffPajek, ReadPajek},
      Format{"matrix-market", "mtx mm", SniffMatrixMarket, ReadMatrixMarket},
      Format{"dimacs", "dimacs col clq gr", SniffDimacs, ReadDimacs},
      Format{"pace", "gr pace", SniffPace, ReadDimacs},
      Format{"ucinet", "dl", SniffUcinet, ReadUcinet},
      Format{"alist", "alist", SniffAlist, ReadAlist},
      Format{"metis", "graph metis mgraph", SniffMetis, ReadMetis},
      Format{"graph6", "g6 graph6", SniffGraph6, ReadGraph6},
      Format{"sparse6", "s6 sparse6", SniffSparse6, ReadGraph6},
      Format{"digraph6", "d6 digraph6", SniffDigraph6, ReadGraph6},
      Format{"lgl", "lgl", SniffLgl, ReadLgl},
      Format{"tgf", "tgf", SniffTgf, ReadTgf},
      Format{"sif", "sif", SniffSif, ReadSif},
      Format{"multiline-adjacency-list", "", SniffMultilineList, ReadMultilineList},
      Format{"adjacency-list", "adjlist", SniffAdjacencyList, ReadAdjacencyList},
      // Tables come last: other formats hold commas too.
      Format{"snap", "", SniffSnap, ReadSnap},
      Format{"konect", "", SniffKonect, ReadKonect},
      Format{"csv", "csv", SniffCsv, ReadCsv},
      Format{"tsv", "tsv tab csv", SniffTsv, ReadTsv},
      Format{"edge-list", "edges edgelist el ncol", SniffEdgeList, ReadEdgeList},
      Format{"adjacency-matrix", "", nullptr, ReadAskedShape},
      Format{"edge-index", "", nullptr, ReadAskedShape},
      Format{"xlsx", "xlsx", nullptr, ReadSheet},
  };
  return kFormats;
}

}  // namespace pathlift::formats
