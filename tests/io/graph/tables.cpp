// These tests read tables as spreadsheets write them, and names that hold special characters.

#include <algorithm>
#include <cstddef>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "harness/catch.hpp"
#include "harness/random_sentences.hpp"
#include "reading_of.hpp"

namespace liftcount::test {
namespace {

/// Writes rows in one of the dialects of CSV, which it draws at random.
class SheetWriter {
 public:
  explicit SheetWriter(Dice& dice)
      : dice_(&dice),
        separator_(dice.one_of<char>({',', ';', '\t'})),
        ending_(dice.one_of<std::string>({"\n", "\r\n", "\r"})),
        percent_quoted_(dice.one_of<std::size_t>({0, 50, 100})),
        drops_last_cells_(dice.percent(30)) {
    if (dice.percent(20)) text_ += "\xef\xbb\xbf";
    if (dice.percent(20)) text_ += "sep=" + (separator_ + ending_);
  }

  void add(std::vector<std::string> cells) {
    while (drops_last_cells_ && cells.size() > 2 && cells.back().empty()) cells.pop_back();
    for (std::size_t c = 0; c < cells.size(); ++c) {
      if (c > 0) text_ += separator_;
      text_ += written(cells[c]);
    }
    text_ += ending_;
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  std::string written(const std::string& cell) {
    const bool needs_quotes = cell.find_first_of({separator_, '"', '\n'}) != std::string::npos;
    if (!needs_quotes && !dice_->percent(percent_quoted_)) return cell;
    std::string quoted = "\"";
    for (const char c : cell) quoted.append(c == '"' ? 2 : 1, c);
    return quoted + '"';
  }

  Dice* dice_;
  char separator_;
  std::string ending_;
  std::size_t percent_quoted_;
  bool drops_last_cells_;
  std::string text_;
};

template <std::copyable T>
std::vector<T> in_random_order(Dice& dice, std::vector<T> items) {
  for (std::size_t k = items.size(); k > 1; --k) std::swap(items[k - 1], items[dice.below(k)]);
  return items;
}

TEST_CASE("a table is read back as a spreadsheet wrote it", "[io]") {
  const std::vector<std::string> all_names{
      "Avon, OH", "Avon",     "OH",         "a;b",        "a,b",       "a\tb",        "a",
      "b",        "New York", "St. John's", "C#",         "Room #5",   "the \"Hub\"", "1,5",
      "7",        "15",       "Zoë",        "北\u3000門", "mi\u200cx", "(0, 1)",      "x (y)"};
  const std::vector<std::string> notes{"",           "",       "old; slow", "up, down", "a\tb",
                                       "source",     "x -> y", "--",        "1 000",    "5\" pipe",
                                       "two\nlines", "(open",  "{open: ",   "see #4",   "Avon"};
  const std::vector<std::string> lengths{"", "1,5", "2.5", "1.234,5", "12"};
  const std::vector<std::string> ones{"", "1", "1,0", "1.00"};
  for (std::size_t seed = 0; seed < rounds(3000); ++seed) {
    Dice dice(seed);
    std::vector<std::string> headings =
        in_random_order<std::string>(dice, {"note; or, remark", "km", "Weight"});
    headings.resize(dice.below(4));
    headings.insert(headings.end(), {"source", "target"});
    headings = in_random_order(dice, headings);
    SheetWriter sheet(dice);
    sheet.add(headings);

    // The reader numbers the vertices in the order in which they first stand as an end.
    std::vector<std::string> vertices;
    const auto number_of = [&](const std::string& name) {
      const auto place = std::find(vertices.begin(), vertices.end(), name) - vertices.begin();
      if (std::cmp_equal(place, vertices.size())) vertices.push_back(name);
      return static_cast<std::size_t>(place);
    };
    std::set<Graph::Edge> arcs;
    bool has_empty_end = false;
    for (std::size_t r = 0, rows = 2 + dice.below(10); r < rows; ++r) {
      const std::vector<std::string> names = in_random_order(dice, all_names);
      // A word in the first two rows keeps the first from looking like units above numbers.
      std::string from = r < 2 ? "Bath" : names[0];
      std::string to = names[1];
      if (r >= 2 && dice.percent(10)) (dice.percent(50) ? from : to).clear();
      has_empty_end = has_empty_end || from.empty() || to.empty();
      const std::size_t tail = from.empty() ? 0 : number_of(from);
      const std::size_t head = to.empty() ? 0 : number_of(to);
      if (!from.empty() && !to.empty()) arcs.emplace(tail, head);
      std::vector<std::string> cells(headings.size());
      std::transform(
          headings.begin(), headings.end(), cells.begin(), [&](const std::string& heading) {
            if (heading == "source" || heading == "target") return heading == "source" ? from : to;
            return dice.one_of(heading == "km" ? lengths : heading == "Weight" ? ones : notes);
          });
      sheet.add(cells);
      if (dice.percent(5)) sheet.add(std::vector<std::string>(headings.size()));
    }

    std::string expected = std::to_string(vertices.size());
    for (const auto& [tail, head] : arcs) expected += fmt::format(" {}-{}", tail, head);
    INFO("seed " << seed << "\n" << sheet.text());
    const std::string reading =
        reading_of(sheet.text(), {.repeats = Repeats::merge, .directed = true});
    REQUIRE(reading.substr(0, reading.find(" warning: ")) == expected);
    if (has_empty_end) {
      REQUIRE_THAT(reading, mentions("is empty"));
    } else {
      // One name such as "Room #5" among numbers would get a warning, but "Bath" stands twice.
      REQUIRE(reading == expected);
    }
  }
}

TEST_CASE("a table that is typed by hand may have comments and other kinds of line", "[io]") {
  for (const char* file :
       {"source,target\na b\nb c\n", "source\ttarget\na,b\nb;c\n", "from;to\na;b\nb -> c\n",
        "# Roads\nfrom, to # ends\na, b # old, slow\n# a,c\n\"b\", c\n",
        "from,to;;\na,b;;\nb,c;;\n", "from,\tto\na,\tb\nb, c\n",
        "from,to\n(0, 1),(1, 1),{}\n(1, 1),(1, 2) {'a': 1, 'b': 2}\n",
        "from,to\na,b\nfrom,to\nb,c\n", "from,to\n1,2\n2,3\n", "id1,id2\nidaho,utah\nutah,ohio\n",
        "source,target,km\nsource,a,3\na,target,4\n", "id,from,to,note\n1,a,b,#N/A\n2,b,c,#f00\n",
        "from\tto\tnote\na\tb\t\"Hi\" she said\nb\tc\t\n", "from\tto\nA, B\tb\nb\tc\nA, B\n"}) {
    INFO(file);
    REQUIRE(reading_of(file) == "3 0-1 1-2");
  }
}

TEST_CASE("a row of a table that may mean something else gets a warning", "[io]") {
  const std::vector<std::vector<std::string>> files{
      {"from,to\n,2\n2,3\n", "2 0-1", ":2:", "is empty"},
      {"from,to,km\na,b,4\n,,4\n", "2 0-1", ":3:", "is empty"},
      {"source,target\nsource,a\n", "3 0-1 0-2", ":1:", "looks like a header"},
      {"a,b\nc,\n", "3 0-1", ":2:", "is empty"},
      {"from\tto\na\tb\nAvon, OH\n", "3 0-1", ":3:", "one name"},
      {"from,to\na,b\nb;c\n", "3 0-1 1-2", ":3:", "another way"},
      {"from,to\n-,-\na,b\n", "3 0-0 1-2", ":2:", "units"},
      {"from,to\n#rust,#go\na,b\n", "2 0-1", ":2:", "comment"},
      {"from,to\nGate # 2,b\na,b\n", "3 1-2", ":2:", "comment"},
      {"1,2\n2,about 1\n", "3 0-1 1-2", ":2:", "are numbers"},
      {"from,to\n1,2\ninf,2\n", "3 0-1 1-2", ":3:", "are numbers"},
      {"from,to\na--1,b\n", "2 0-1", ":2:", "one name"},
      {"from,to,note\na,b,\"\nb,c,\"\n", "2 0-1", ":2:", "look like rows"},
  };
  for (const std::vector<std::string>& file : files) {
    REQUIRE_THAT(reading_of(file[0]),
                 mentions(file[1] + " warning: <input>" + file[2]) && mentions(file[3]));
    REQUIRE(reading_of(file[0], {.format = GraphFormat::edges}) == file[1]);
  }
}

TEST_CASE("a row of a table that holds no edge is refused", "[io]") {
  for (const char* file :
       {"from,to\n-,-\n1,2\n", "from;to;km\nid;id;km\n1;2;3,5\n", "from\tto\n---\t---\na\tb\n",
        "from,to\na,#N/A\n", "from,to\n#REF!,a\n", "from,to\n\"a,b\nb,c\n", "from,to\na,\"b\" c\n",
        "from;to;weight\na;b;1,5\n", "from;to;weight\na;b;1,000\n", "from,to\nAvon, OH,b\n"}) {
    INFO(file);
    REQUIRE_THAT(reading_of(file), mentions("error: <input>:2:"));
  }
}

TEST_CASE("weights and probabilities are not skipped in silence", "[io]") {
  const std::vector<std::pair<std::string, std::string>> files{
      {"from,to,probability\na,b,0.5\n", "probability"},
      {"from;to;Edge weight (kg)\na;b;2,5\n", "Edge weight (kg)"},
      {"from,to,fail_prob\na,b,5%\n", "fail_prob"},
      {"from;to;up\na;b;0,9\n", "up"},
      {"from,to,\na,b,.9\n", "column 3"},
      {"a b {'p': 0.5}\n", "p"},
      {"graph { a -- b [weight=2] }", "weight"},
      {"graph { edge [prob=\"0.5\"] a -- b }", "prob"},
  };
  for (const auto& [file, name] : files) {
    REQUIRE_THAT(reading_of(file), mentions("2 0-1 warning") && mentions('"' + name + "\" seems"));
    REQUIRE(reading_of(file, {.ignore_weights = true}) == "2 0-1");
  }
  for (const char* file : {"from,to,probability\na,b,1\n", "from,to,country,km\na,b,3,2.5\n",
                           "graph { a [weight=2]; a -- b [weight=1, penwidth=2] }"}) {
    REQUIRE(reading_of(file) == "2 0-1");
  }
}

TEST_CASE("a name in quotes or in DOT keeps its special spaces and invisible characters", "[io]") {
  for (const std::string c :
       {"\u00a0", "\u2009", "\u3000", "\u00ad", "\u200b", "\u200c", "\u200d"}) {
    const std::string name = "a" + c + "b";
    for (const char* form : {"\"{0}\" \"a b\"\n\"{0}\" ab\n", "from,to\n\"{0}\",\"a b\"\n{0},ab\n",
                             "graph {{ \"{0}\" -- \"a b\"; {0} -- ab }}"}) {
      const std::string file = fmt::format(fmt::runtime(form), name);
      INFO(file);
      REQUIRE_THAT(reading_of(file), mentions("3 0-1 0-2 warning") && mentions("two vertices"));
    }
    // Round a name, such a character is only a blank.
    REQUIRE(reading_of(fmt::format("graph {{\n{0}a {0}-- b\n a -- c }}", c)) == "3 0-1 0-2");
    REQUIRE(reading_of(fmt::format("{0}a {0}b\na c\n", c)) == "3 0-1 0-2");
  }
  REQUIRE_THAT(reading_of("a\u00a0b,c\na b,d\n"),
               mentions("3 0-1 0-2 warning") && mentions("one vertex"));
  REQUIRE(reading_of("a\u00a0b\n") == "2 0-1");
  REQUIRE(reading_of("graph\u00a0{\u00a0{a\u00a0b}\u00a0--\u00a0c\u00a0}") == "3 0-2 1-2");
  REQUIRE(reading_of("graph { a -- b [color=red\u00a0style=bold] }") == "2 0-1");
}

TEST_CASE("a binary file is named for what it is", "[io]") {
  const std::vector<std::pair<std::string, std::string>> files{{"\x1f\x8b\x08", "gzip"},
                                                               {"BZh91AY&SY", "bzip2"},
                                                               {"\xfd\x37zXZ", "by xz"},
                                                               {"\x28\xb5\x2f\xfd", "Zstandard"},
                                                               {"PK\x03\x04", ".xlsx"}};
  for (const auto& file : files) {
    REQUIRE_THROWS_WITH(read_graphs(file.first), mentions(file.second));
    REQUIRE_THROWS_WITH(read_model(file.first), mentions(file.second));
  }
}

}  // namespace
}  // namespace liftcount::test
