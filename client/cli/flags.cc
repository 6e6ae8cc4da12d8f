#include "client/cli/flags.h"

#include <algorithm>
#include <string>
#include <type_traits>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "transport/rule_table.h"

namespace pathlift::cli {
namespace {

// Adds an option whose text `parse` turns into a StatusOr of the value.
template <typename Value, typename Parse>
CLI::Option* AddParsed(CLI::App& app, const std::string& name, Value& value, Parse parse,
                       const std::string& help) {
  const auto store = [&value, parse, name](const std::string& text) {
    const auto parsed = parse(text);
    if (!parsed.ok()) throw CLI::ValidationError(name, std::string(parsed.status().message()));
    value = *parsed;
  };
  return app.add_option_function<std::string>(name, store, help);
}

void AddReading(CLI::App& app, Options& options) {
  client::SubmitOptions& reading = options.reading;
  constexpr char kGroup[] = "Reading the graph";
  app.add_flag("--directed", reading.directed, "Read each edge as an arc from its first vertex")
      ->group(kGroup);
  const auto undirect = [&options] {
    options.reading.undirected = options.query.undirected = true;
  };
  app.add_flag_callback("--undirected", undirect, "Read each arc as an edge without a direction")
      ->excludes("--directed")
      ->group(kGroup);
  app.add_option("--encoding", reading.encoding,
                 "The file's encoding, if it is not UTF-8: windows-1252, shift_jis, ...")
      ->type_name("NAME")
      ->group(kGroup);
  app.add_option("--input-format", reading.format,
                 "The file's format, if it is not detected: edge-list, csv, metis, graphml, ...")
      ->type_name("NAME")
      ->group(kGroup);
  AddParsed(app, "--columns", reading.columns, ParseColumns,
            "A table's two columns with the ends, by name or by number from 1")
      ->type_name("A,B")
      ->group(kGroup);
  const auto add_header = [&](const char* name, bool header, const char* help) {
    const auto store = [&reading, header] { reading.header = header; };
    return app.add_flag_callback(name, store, help)->group(kGroup);
  };
  CLI::Option* header = add_header("--header", true, "A table's first row names its columns");
  add_header("--no-header", false, "A table's first row is an edge")->excludes(header);
  AddParsed(app, "--graph-index", reading.graph_index, ParseCount,
            "Which graph to read from a file of several, from 0")
      ->type_name("I")
      ->group(kGroup);
  app.add_flag("--two-sided", reading.two_sided,
               "The columns number their vertices separately: call them L... and R...")
      ->group(kGroup);
  app.add_option("--sheet", reading.sheet, "A workbook's sheet, by name or by number from 1")
      ->type_name("NAME")
      ->group(kGroup);
  app.add_option("--member", reading.member, "The file to read in an archive of several")
      ->type_name("NAME")
      ->group(kGroup);
  app.add_option_function<std::string>(
         "--missing", [&reading](const std::string& marks) { reading.missing = marks; },
         "What stands for a missing end in a table, such as NA,NULL; '' for nothing")
      ->type_name("TEXT")
      ->group(kGroup);
  app.add_option("--vertices", options.vertex_file,
                 "A table of vertex columns, with a row for each label")
      ->type_name("FILE")
      ->group(kGroup);
}

void AddKeep(CLI::App& app, client::Keep& keep, const char* help) {
  const auto store = [&keep](const std::string& text) {
    const absl::StatusOr<std::vector<std::string>> names = ParseNames(text);
    if (!names.ok()) throw CLI::ValidationError("--keep", std::string(names.status().message()));
    keep.all = keep.all || text == "all";
    if (text != "all") keep.columns.insert(keep.columns.end(), names->begin(), names->end());
  };
  app.add_option_function<std::string>("--keep", store, help)->trigger_on_parse()->type_name("A,B");
}

// For the commands that have no query to say what it needs.
void AddKeeping(CLI::App& app, client::Keep& keep) {
  AddKeep(app, keep, "Keep these columns, or all, with the parallel edges and loops");
  app.add_flag("--parallel", keep.parallel, "Keep the parallel edges and loops");
}

// What is wrong with a rule's text, or nothing. An empty text would pass for none.
std::string FaultOf(const RuleRow& row, const std::string& text) {
  if (text.empty()) return "it needs a value";
  if (!row.is_choice || std::ranges::count(row.words(), text) != 0) return "";
  return absl::StrCat("'", text, "' is none of ", absl::StripPrefix(row.value, "|"));
}

void AddRules(CLI::App& app, client::Rules& rules, bool of_feed = false) {
  constexpr char kGroup[] = "Weights, orders and rules";
  const auto add = [&]<typename Value>(const RuleRow& row, Value& value) {
    if (of_feed && !IsRuleOfFeeds(row)) return;
    const std::string flag = "--" + absl::StrReplaceAll(row.name, {{"_", "-"}});
    if constexpr (std::is_same_v<Value, bool>) {
      app.add_flag(flag, value, row.help)->group(kGroup);
    } else {
      CLI::Option* option = nullptr;
      if constexpr (std::is_same_v<Value, std::string>) {
        option = app.add_option(flag, value, row.help);
      } else {
        const auto store = [&value](const std::string& text) { value.push_back(text); };
        option = app.add_option_function<std::string>(flag, store, row.help)->trigger_on_parse();
      }
      option->check([row](const std::string& text) { return FaultOf(row, text); })
          ->type_name(std::string(absl::StripPrefix(row.value, "|")))
          ->group(kGroup);
    }
  };
  ForEachRule(add, rules);
  app.add_flag("--allow-unknown", rules.allow_unknown,
               "Let labels and values pass that the graph does not have")
      ->group(kGroup);
}

void AddGraph(CLI::App& app, Options& options) {
  app.add_option("GRAPH", options.graph, "A graph file, - for stdin, or an id: graphs/...")
      ->required();
  AddReading(app, options);
}

void AddConstraints(CLI::App& app, Options& options) {
  client::Query& query = options.query;
  const auto add = [&](const char* name, std::vector<std::string>& labels, const char* help) {
    // One label at a time: CLI11 would take a vector's "[a,b]" for two.
    app.add_option_function<std::string>(
           name, [&labels](const std::string& label) { labels.push_back(label); }, help)
        ->trigger_on_parse()
        ->type_name("V");
  };
  add("--from", query.sources, "Paths start at this vertex; repeat it for any of several");
  add("--to", query.targets, "Paths end at this vertex; repeat it for any of several");
  add("--through", query.through, "Solutions have this vertex; repeat it for all of several");
  add("--via", query.via, "Solutions stop at this vertex; repeat it for several, in their order");
  const auto add_edge = [&query](const std::string& text) {
    const auto edge = ParseEdge(text);
    if (!edge.ok())
      throw CLI::ValidationError("--through-edge", std::string(edge.status().message()));
    query.through_edges.push_back(*edge);
  };
  app.add_option_function<std::string>("--through-edge", add_edge,
                                       "Solutions have this edge; repeat it for all of several")
      ->trigger_on_parse()
      ->type_name("U,V");
  add("--avoid", query.avoid, "Solutions do not have this vertex; may be repeated");
  const auto add_file = [&](const std::string& like, std::optional<std::string>& file) {
    app.add_option(like + "-file", file, "As " + like + ", with a label on each line; - is stdin")
        ->type_name("FILE");
  };
  add_file("--from", options.from_file);
  add_file("--to", options.to_file);
  add_file("--avoid", options.avoid_file);
}

void AddGroups(CLI::App& app, Options& options) {
  app.add_option("--per", options.query.grouping.per,
                 "A group for each, with its own order and limit; vertex is for cycles")
      ->check(CLI::IsMember({"source", "target", "ends", "vertex"}).description(""))
      ->type_name("source|target|ends|vertex");
  app.add_option("--pairs", options.pairs_file,
                 "A table with a source and a target in each row, which is a group")
      ->type_name("FILE");
}

void AddLengths(CLI::App& app, Options& options) {
  AddParsed(app, "-k", options.query.lengths, ParseLengths,
            "The number of vertices (not edges): 6, 4..8, 6.. or ..8; all by default")
      ->type_name("K");
}

void AddQuery(CLI::App& app, Options& options) {
  AddGraph(app, options);
  AddLengths(app, options);
  AddConstraints(app, options);
  AddParsed(app, "--kernel", options.query.kernel, ParseKernel,
            "auto, none for the direct search, vertex-cover, dissociation, components:R or clique")
      ->type_name("NAME");
  app.add_option("--modulator", options.modulator_file,
                 "Your own modulator for --kernel, a label on each line")
      ->type_name("FILE");
  app.add_flag("--precompute", options.query.precompute,
               "Solve the kernel first, for a strictly polynomial delay");
  AddParsed(app, "--timeout", options.timeout, ParseTimeout,
            "Fail after this time: 10, 1.5s, 200ms or 5m")
      ->type_name("T");
  app.add_flag("-v,--verbose", options.verbose, "Say what was chosen, as on a terminal");
}

void AddEitherQuery(CLI::App& app, Options& options) {
  AddQuery(app, options);
  app.add_flag("--cycles", options.query.cycles, "Cycles in place of paths");
}

void AddLimit(CLI::App& app, Options& options) {
  AddParsed(app, "--limit", options.limit, ParseCount, "Stop after N solutions")->type_name("N");
}

void AddJson(CLI::App& app, Options& options) {
  app.add_flag("--json", options.json, "Print one JSON object");
}

void AddOutput(CLI::App& app, Options& options) {
  app.add_option("-o,--output", options.output, "Write to this file in place of stdout")
      ->type_name("FILE");
  AddParsed(app, "--output-format", options.output_format, ParseOutputFormat,
            "By default as the name of --output says, or else tsv")
      ->type_name("tsv|csv|jsonl");
}

void AddParts(CLI::App& app, Options& options, const char* jobs_help) {
  AddParsed(app, "--shard", options.query.shard, ParseShard,
            "Only part I, counted from 0, of N even and disjoint parts")
      ->type_name("I/N");
  app.add_option("--pin", options.pin_file,
                 "Keep the job's plan in this file, so that all shards are cut alike")
      ->type_name("FILE");
  AddParsed(app, "--jobs", options.jobs, ParseJobs, jobs_help)->type_name("N");
}

void DeclareListing(CLI::App& app, Options& options) {
  AddQuery(app, options);
  AddRules(app, options.query.rules);
  AddOutput(app, options);
  app.get_option("--output-format")->type_name("tsv|csv|jsonl|hops");
  AddKeep(app, options.reading.keep, "Further columns for --output-format hops, or all");
  app.add_flag("--resume", options.resume, "Go on with --output where it ends, or start it");
  AddParts(app, options, "Run N streams side by side; their lines mix");
  AddLimit(app, options);
  AddGroups(app, options);
  AddParsed(app, "--delivery", options.delivery, ParseDelivery,
            "A message for each solution, or batches; auto is each on a terminal")
      ->type_name("auto|each|batch");
}

void AddCounter(CLI::App& app, Options& options) {
  app.add_option("--counter", options.query.counter,
                 "Use only this counter; by default all take turns")
      ->type_name("NAME");
}

void AddCountOrSum(CLI::App& app, Options& options) {
  AddEitherQuery(app, options);
  AddRules(app, options.query.rules);
  AddOutput(app, options);
  AddParts(app, options, "Count on at most N of the server's threads");
  AddParsed(app, "--by", options.query.grouping.keys, ParseKeys,
            "Print a line for each group, by one or more of these keys between commas")
      ->type_name("length|source|target|vertex|edge|last-edge|component|cells:COLUMN");
  AddGroups(app, options);
}

void DeclareSum(CLI::App& app, Options& options) {
  AddCountOrSum(app, options);
  options.query.grouping.sum = true;
}

void DeclareCount(CLI::App& app, Options& options) {
  AddCountOrSum(app, options);
  AddCounter(app, options);
  CLI::Option* const estimate =
      app.add_flag("--estimate", options.estimate, "Print an estimate and its 95% interval instead")
          ->excludes("--by", "--per", "--pairs", "--shard", "--pin");
  AddParsed(app, "--seed", options.seed, ParseCount, "The same seed gives the same estimate")
      ->type_name("S")
      ->needs(estimate);
  app.add_option("--effort", options.effort, "Estimate for N times as long; 4 halves the interval")
      ->check(CLI::Range(1, 1'000'000).description(""))
      ->type_name("N")
      ->needs(estimate);
}

void DeclareSample(CLI::App& app, Options& options) {
  AddEitherQuery(app, options);
  AddRules(app, options.query.rules);
  AddOutput(app, options);
  AddParsed(app, "-n", options.sample_size, ParseCount, "How many to draw, with replacement")
      ->type_name("N")
      ->required();
  AddParsed(app, "--seed", options.seed, ParseCount, "The same seed gives the same samples")
      ->type_name("S");
  AddCounter(app, options);
}

void DeclareWatch(CLI::App& app, Options& options) {
  options.query.cycles = true;
  app.add_option("FILE", options.graph, "A CSV or TSV table with a header, or - for stdin")
      ->required();
  AddReading(app, options);
  for (const char* name :
       {"--no-header", "--graph-index", "--two-sided", "--sheet", "--member", "--vertices"}) {
    app.remove_option(app.get_option(name));
  }
  AddLengths(app, options);
  AddRules(app, options.query.rules, /*of_feed=*/true);
  app.get_option("--time")->required();
  app.get_option("--within")->required();
  app.add_flag("--count", options.counts_feed,
               "Print edge, length and count in place of the cycles");
  AddParsed(app, "--output-format", options.output_format, ParseOutputFormat, "By default tsv")
      ->type_name("tsv|csv|jsonl");
}

void DeclareKernel(CLI::App& app, Options& options) {
  AddEitherQuery(app, options);
  app.add_option("-o,--output", options.output,
                 "Write the kernel: as GraphML to a .graphml, as DOT to a .dot, else as an edge "
                 "list; - is stdout")
      ->type_name("FILE");
  AddParsed(app, "--output-format", options.export_format, ParseExportFormat,
            "The format of --output, whatever its name")
      ->type_name("edge-list|graphml|dot");
  AddJson(app, options);
}

void DeclareDraw(CLI::App& app, Options& options) {
  AddEitherQuery(app, options);
  app.add_option("-o,--output", options.output,
                 "The picture: SVG, unless the name ends in .png, .pdf or .dot; - is stdout")
      ->type_name("FILE")
      ->required();
  AddParsed(app, "--path", options.drawn_path, ParsePath,
            "Draw this path or printed solution, or with --cycles this cycle")
      ->type_name("A,B,C");
  AddParsed(app, "--edge-label", options.drawing.edge_labels, ParseNames,
            "Write these columns on the edges")
      ->type_name("A,B");
  app.add_option("--context", options.drawing.context, "Add the N vertices nearest to the path")
      ->type_name("N");
  AddRules(app, options.query.rules);
  app.add_flag("--kernel-only", options.drawing.kernel_only, "Leave out the dropped vertices");
}

void DeclareLift(CLI::App& app, Options& options) {
  const auto refuse = [](const std::string& value, const std::string& why) {
    return [=](const std::string& text) { return text == value ? why : ""; };
  };
  AddEitherQuery(app, options);
  AddLimit(app, options);
  AddOutput(app, options);
  app.get_option("GRAPH")->check(refuse("-", "stdin is for the kernel's solutions"));
  app.get_option("--kernel")->required()->check(refuse("none", "lifting needs a kernel"));
}

void DeclareCycles(CLI::App& app, Options& options) {
  DeclareListing(app, options);
  options.query.cycles = true;
}

void DeclareInfo(CLI::App& app, Options& options) {
  AddGraph(app, options);
  AddKeeping(app, options.reading.keep);
  AddJson(app, options);
}

void DeclareSubmit(CLI::App& app, Options& options) {
  app.add_option("FILE", options.graph, "A graph file, or - for stdin")->required();
  AddReading(app, options);
  AddKeeping(app, options.reading.keep);
}

void DeclareDelete(CLI::App& app, Options& options) {
  app.add_option("ID", options.graph, "The graph's id")->required();
}

void DeclareHealth(CLI::App& app, Options& options) {
  options.timeout = std::chrono::seconds(5);
  AddParsed(app, "--timeout", options.timeout, ParseTimeout, "Fail after this time; 5s by default")
      ->type_name("T");
}

void AddServer(CLI::App& app, Options& options) {
  app.add_option("--server", options.server,
                 "HOST:PORT or unix:PATH; else PATHLIFT_SERVER, else a private server")
      ->type_name("ADDR");
}

// The commands pass these on to `app`, so that they are declared once.
void DeclareConnection(CLI::App& app, client::ConnectionOptions& options,
                       client::Patience& patience) {
  const auto add = [&](const char* name, const char* variable, std::string& value, const char* type,
                       const char* help) {
    app.add_option(name, value, help)->type_name(type)->envname(variable);
  };
  app.option_defaults()->group("Reaching a named server");
  app.add_flag("--tls", options.tls, "Use TLS, trusting the system's authorities")
      ->envname("PATHLIFT_TLS");
  add("--tls-ca", "PATHLIFT_TLS_CA", options.ca_file, "FILE",
      "Use TLS, trusting these authorities");
  add("--tls-server-name", "PATHLIFT_TLS_SERVER_NAME", options.server_name, "NAME",
      "The name in the server's certificate, if it is not the host of --server");
  add("--client-cert", "PATHLIFT_CLIENT_CERT", options.cert_file, "FILE",
      "Your certificate, for mutual TLS");
  add("--client-key", "PATHLIFT_CLIENT_KEY", options.key_file, "FILE", "Its private key");
  add("--token-file", "PATHLIFT_TOKEN_FILE", options.token_file, "FILE", "Holds the bearer token");
  app.add_flag("--token-in-clear", options.token_in_clear,
               "Send the token beyond loopback even without TLS")
      ->envname("PATHLIFT_TOKEN_IN_CLEAR");
  AddParsed(app, "--keepalive", options.keepalive, ParseWait,
            "Ping a server that is silent for this long; 30s by default, 0 for never")
      ->type_name("T")
      ->envname("PATHLIFT_KEEPALIVE");
  AddParsed(app, "--reconnect-for", patience.reconnect_for, ParseWait,
            "How long to wait for a server that goes away; 1m by default")
      ->type_name("T");
  app.add_flag("--wait", patience.wait, "Wait as long for a server that is not up yet");
  AddParsed(app, "--busy-for", patience.busy_for, ParseWait,
            "How long to wait for a place on a full server; by default without end")
      ->type_name("T");
  for (CLI::App* command : app.get_subcommands(nullptr)) {
    command->fallthrough()->footer(
        "For TLS, tokens and waiting for a server, see pathlift --help.");
  }
}

}  // namespace

void DeclareCommands(CLI::App& app, Options& options, Command& chosen) {
  // A command gets its flags only once it is named, since declaring all takes milliseconds.
  const auto add = [&](const char* name, Command command, void (*declare)(CLI::App&, Options&),
                       const char* help) {
    CLI::App* const added = app.add_subcommand(name, help);
    added->callback([&chosen, command] { chosen = command; });
    added->preparse_callback([added, declare, &options](size_t /*arguments*/) {
      if (declare != nullptr) declare(*added, options);
      AddServer(*added, options);
    });
  };
  app.set_version_flag("--version", "pathlift " PATHLIFT_VERSION);
  app.require_subcommand(0, 1);

  add("paths", Paths, DeclareListing, "Print every simple path of K vertices, a line each");
  add("cycles", Paths, DeclareCycles, "Print every simple cycle of K vertices, a line each");
  add("count", Count, DeclareCount, "Print the exact number of paths or cycles");
  add("sum", Table, DeclareSum, "Print the number of solutions and the sum of their totals");
  add("sample", Sample, DeclareSample, "Print paths or cycles drawn uniformly at random");
  add("watch", Watch, DeclareWatch, "Print each cycle of a feed of edges as its last row arrives");
  add("kernel", Kernel, DeclareKernel, "Show how far the kernels shrink a graph");
  add("lift", Lift, DeclareLift, "Turn a kernel's solutions, from stdin, into the graph's");
  add("draw", Draw, DeclareDraw, "Draw a solution, or a graph and its kernel, with Graphviz");
  add("info", Info, DeclareInfo, "Show how a graph was understood");
  add("submit", Submit, DeclareSubmit, "Store a graph on the server, and print its id");
  add("list", List, nullptr, "Print the id, vertices and edges of each graph on the server");
  add("delete", Delete, DeclareDelete, "Remove a graph from the server");
  add("health", Health, DeclareHealth, "Print SERVING if the server is ready, or else fail");

  AddServer(app, options);
  DeclareConnection(app, options.connection, options.patience);
}

}  // namespace pathlift::cli
