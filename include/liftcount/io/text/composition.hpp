// Finds names that differ only in their Unicode composition.
//
// Unicode can write é as one character, or as e and a combining accent. The two look alike, and
// systems differ in which they save, so one name can become two without anyone seeing it. To
// compare names, we take their letters apart and sort each letter's accents, much as Unicode's
// normalisation form D does. Unlike that form, we sort the accents by code point. So distinct
// letters with the same accents in another order, such as ǖ and ṻ, match too.
//
// Cost: a look-up in a table for each character, and one in a map for each name that is not ASCII.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include <liftcount/io/text/decoding.hpp>
#include <liftcount/support/text.hpp>

namespace liftcount::detail {

/// Unicode's canonical decompositions of letters below U+3100. Each letter maps to its base letter
/// and its combining mark. The mark is 0 if the letter is merely another code for the base.
inline std::map<char32_t, std::pair<char32_t, char32_t>> decompositions() {
  // After each space comes a mark, or - for none, and then pairs of a letter and its base.
  constexpr std::u16string_view table =
      u" -\u0374ʹ\u1f71ά\u1f73έ\u1f75ή\u1f77ί\u1f79ό\u1f7bύ\u1f7dώ\u1fbbΆ\u1fbeι\u1fc9Έ\u1fcbΉ"
      u"\u1fd3ΐ\u1fdbΊ\u1fe3ΰ\u1febΎ\u1ff9Ό\u1ffbΏ\u2126Ω\u212aK\u212bÅ \u0300ÀAÈEÌIÒOÙUàaèeìiòo"
      u"ùuǛÜǜüǸNǹnЀЕЍИѐеѝиḔĒḕēṐŌṑōẀWẁwẦÂầâẰĂằăỀÊềêỒÔồôỜƠờơỪƯừưỲYỳyἂἀἃἁἊἈἋἉἒἐἓἑἚἘἛἙἢἠἣἡἪἨἫἩἲἰἳἱἺἸ"
      u"ἻἹὂὀὃὁὊὈὋὉὒὐὓὑὛὙὢὠὣὡὪὨὫὩὰαὲεὴηὶιὸοὺυὼωᾺΑῈΕῊΗῒϊῚΙῢϋῪΥῸΟῺΩ \u0301ÁAÉEÍIÓOÚUÝYáaéeíióoúuýy"
      u"ĆCćcĹLĺlŃNńnŔRŕrŚSśsŹZźzǗÜǘüǴGǵgǺÅǻåǼÆǽæǾØǿøΆΑΈΕΉΗΊΙΌΟΎΥΏΩΐϊάαέεήηίιΰϋόούυώωϓϒЃГЌКѓгќкḈÇ"
      u"ḉçḖĒḗēḮÏḯïḰKḱkḾMḿmṌÕṍõṒŌṓōṔPṕpṸŨṹũẂWẃwẤÂấâẮĂắăẾÊếêỐÔốôỚƠớơỨƯứưἄἀἅἁἌἈἍἉἔἐἕἑἜἘἝἙἤἠἥἡἬἨἭἩἴἰ"
      u"ἵἱἼἸἽἹὄὀὅὁὌὈὍὉὔὐὕὑὝὙὤὠὥὡὬὨὭὩ \u0302ÂAÊEÎIÔOÛUâaêeîiôoûuĈCĉcĜGĝgĤHĥhĴJĵjŜSŝsŴWŵwŶYŷyẐZẑz"
      u"ẬẠậạỆẸệẹỘỌộọ \u0303ÃAÑNÕOãañnõoĨIĩiŨUũuṼVṽvẪÂẫâẴĂẵăẼEẽeỄÊễêỖÔỗôỠƠỡơỮƯữưỸYỹy \u0304ĀAāaĒE"
      u"ēeĪIīiŌOōoŪUūuǕÜǖüǞÄǟäǠȦǡȧǢÆǣæǬǪǭǫȪÖȫöȬÕȭõȰȮȱȯȲYȳyӢИӣиӮУӯуḠGḡgḸḶḹḷṜṚṝṛᾱαᾹΑῑιῙΙῡυῩΥ"
      u" \u0306ĂAăaĔEĕeĞGğgĬIĭiŎOŏoŬUŭuЎУЙИйиўуӁЖӂжӐАӑаӖЕӗеḜȨḝȩẶẠặạᾰαᾸΑῐιῘΙῠυῨΥ \u0307ĊCċcĖEėeĠG"
      u"ġgİIŻZżzȦAȧaȮOȯoḂBḃbḊDḋdḞFḟfḢHḣhṀMṁmṄNṅnṖPṗpṘRṙrṠSṡsṤŚṥśṦŠṧšṨṢṩṣṪTṫtẆWẇwẊXẋxẎYẏyẛſ"
      u" \u0308ÄAËEÏIÖOÜUäaëeïiöoüuÿyŸYΪΙΫΥϊιϋυϔϒЁЕЇІёеїіӒАӓаӚӘӛәӜЖӝжӞЗӟзӤИӥиӦОӧоӪӨӫөӬЭӭэӰУӱуӴЧ"
      u"ӵчӸЫӹыḦHḧhṎÕṏõṺŪṻūẄWẅwẌXẍxẗt \u0309ẢAảaẨÂẩâẲĂẳăẺEẻeỂÊểêỈIỉiỎOỏoỔÔổôỞƠởơỦUủuỬƯửưỶYỷy"
      u" \u030aÅAåaŮUůuẘwẙy \u030bŐOőoŰUűuӲУӳу \u030cČCčcĎDďdĚEěeĽLľlŇNňnŘRřrŠSšsŤTťtŽZžzǍAǎaǏI"
      u"ǐiǑOǒoǓUǔuǙÜǚüǦGǧgǨKǩkǮƷǯʒǰjȞHȟh \u030fȀAȁaȄEȅeȈIȉiȌOȍoȐRȑrȔUȕuѶѴѷѵ \u0311ȂAȃaȆEȇeȊIȋiȎO"
      u"ȏoȒRȓrȖUȗu \u0313ἀαἈΑἐεἘΕἠηἨΗἰιἸΙὀοὈΟὐυὠωὨΩῤρ \u0314ἁαἉΑἑεἙΕἡηἩΗἱιἹΙὁοὉΟὑυὙΥὡωὩΩῥρῬΡ"
      u" \u031bƠOơoƯUưu \u0323ḄBḅbḌDḍdḤHḥhḲKḳkḶLḷlṂMṃmṆNṇnṚRṛrṢSṣsṬTṭtṾVṿvẈWẉwẒZẓzẠAạaẸEẹeỊIịiỌO"
      u"ọoỢƠợơỤUụuỰƯựưỴYỵy \u0324ṲUṳu \u0325ḀAḁa \u0326ȘSșsȚTțt \u0327ÇCçcĢGģgĶKķkĻLļlŅNņnŖRŗrŞS"
      u"şsŢTţtȨEȩeḐDḑdḨHḩh \u0328ĄAąaĘEęeĮIįiŲUųuǪOǫo \u032dḒDḓdḘEḙeḼLḽlṊNṋnṰTṱtṶUṷu \u032eḪHḫh"
      u" \u0330ḚEḛeḬIḭiṴUṵu \u0331ḆBḇbḎDḏdḴKḵkḺLḻlṈNṉnṞRṟrṮTṯtẔZẕzẖh \u0342ἆἀἇἁἎἈἏἉἦἠἧἡἮἨἯἩἶἰἷἱ"
      u"ἾἸἿἹὖὐὗὑὟὙὦὠὧὡὮὨὯὩᾶαῆηῖιῗϊῦυῧϋῶω \u0345ᾀἀᾁἁᾂἂᾃἃᾄἄᾅἅᾆἆᾇἇᾈἈᾉἉᾊἊᾋἋᾌἌᾍἍᾎἎᾏἏᾐἠᾑἡᾒἢᾓἣᾔἤᾕἥᾖἦᾗἧ"
      u"ᾘἨᾙἩᾚἪᾛἫᾜἬᾝἭᾞἮᾟἯᾠὠᾡὡᾢὢᾣὣᾤὤᾥὥᾦὦᾧὧᾨὨᾩὩᾪὪᾫὫᾬὬᾭὭᾮὮᾯὯᾲὰᾳαᾴάᾷᾶᾼΑῂὴῃηῄήῇῆῌΗῲὼῳωῴώῷῶῼΩ"
      u" \u0653\u0622\u0627 \u0654\u0623\u0627\u0624\u0648\u0626\u064a\u06c0\u06d5\u06c2\u06c1"
      u"\u06d3\u06d2 \u0655\u0625\u0627 \u093c\u0929\u0928\u0931\u0930\u0934\u0933\u0958\u0915"
      u"\u0959\u0916\u095a\u0917\u095b\u091c\u095c\u0921\u095d\u0922\u095e\u092b\u095f\u092f"
      u" \u09bc\u09dc\u09a1\u09dd\u09a2\u09df\u09af \u09be\u09cb\u09c7 \u09d7\u09cc\u09c7"
      u" \u0a3c\u0a33\u0a32\u0a36\u0a38\u0a59\u0a16\u0a5a\u0a17\u0a5b\u0a1c\u0a5e\u0a2b"
      u" \u0b3c\u0b5c\u0b21\u0b5d\u0b22 \u0b3e\u0b4b\u0b47 \u0b56\u0b48\u0b47 \u0b57\u0b4c\u0b47"
      u" \u0bbe\u0bca\u0bc6\u0bcb\u0bc7 \u0bd7\u0b94\u0b92\u0bcc\u0bc6 \u0c56\u0c48\u0c46"
      u" \u0cc2\u0cca\u0cc6 \u0cd5\u0cc0\u0cbf\u0cc7\u0cc6\u0ccb\u0cca \u0cd6\u0cc8\u0cc6"
      u" \u0d3e\u0d4a\u0d46\u0d4b\u0d47 \u0d57\u0d4c\u0d46 \u0dca\u0dda\u0dd9\u0ddd\u0ddc"
      u" \u0dcf\u0ddc\u0dd9 \u0ddf\u0dde\u0dd9 \u0f72\u0f73\u0f71 \u0f74\u0f75\u0f71"
      u" \u0f80\u0f76\u0fb2\u0f78\u0fb3\u0f81\u0f71 \u0fb5\u0f69\u0f40\u0fb9\u0f90"
      u" \u0fb7\u0f43\u0f42\u0f4d\u0f4c\u0f52\u0f51\u0f57\u0f56\u0f5c\u0f5b\u0f93\u0f92"
      u"\u0f9d\u0f9c\u0fa2\u0fa1\u0fa7\u0fa6\u0fac\u0fab \u102e\u1026\u1025 \u1b35\u1b06\u1b05"
      u"\u1b08\u1b07\u1b0a\u1b09\u1b0c\u1b0b\u1b0e\u1b0d\u1b12\u1b11\u1b3b\u1b3a\u1b3d\u1b3c"
      u"\u1b40\u1b3e\u1b41\u1b3f\u1b43\u1b42 \u3099がかぎきぐくげけごこざさじしずすぜせぞそだた"
      u"ぢちづつでてどとばはびひぶふべへぼほゔうゞゝガカギキグクゲケゴコザサジシズスゼセゾソダタ"
      u"ヂチヅツデテドトバハビヒブフベヘボホヴウヷワヸヰヹヱヺヲヾヽ \u309aぱはぴひぷふぺへぽほ"
      u"パハピヒプフペヘポホ";
  std::map<char32_t, std::pair<char32_t, char32_t>> result;
  char32_t mark = 0;
  for (std::size_t at = 0; at < table.size(); at += 2) {
    if (table[at] == ' ') {
      mark = table[at + 1] == '-' ? char32_t{0} : char32_t{table[at + 1]};
    } else {
      result[table[at]] = {table[at + 1], mark};
    }
  }
  return result;
}

inline void append_decomposed(std::u32string& text, char32_t c) {
  static const auto parts = decompositions();
  if (c >= 0xac00 && c <= 0xd7a3) {  // A Korean syllable: 19 * 21 * 28 choices of its letters.
    const char32_t k = c - 0xac00;
    text += {static_cast<char32_t>(0x1100 + k / 588), static_cast<char32_t>(0x1161 + k / 28 % 21)};
    if (k % 28 != 0) text += static_cast<char32_t>(0x11a7 + k % 28);
  } else if (const auto entry = parts.find(c); entry != parts.end()) {
    append_decomposed(text, entry->second.first);
    if (entry->second.second != 0) text += entry->second.second;
  } else {
    text += c;
  }
}

/// The name with its letters taken apart and each letter's accents sorted. All compositions of a
/// name give the same result, as far as the table above knows its letters and its accents lie in
/// U+0300 to U+036F.
inline std::u32string decomposed(std::string_view name) {
  std::u32string text;
  for (std::size_t at = 0; at < name.size();) append_decomposed(text, read_character(name, at));
  const auto is_accent = [](char32_t c) { return c >= 0x300 && c < 0x370; };
  for (auto end = text.begin(); end != text.end();) {
    const auto start = std::find_if(end, text.end(), is_accent);
    end = std::find_if_not(start, text.end(), is_accent);
    std::sort(start, end);
  }
  return text;
}

/// The names met so far, each in the composition that it first had.
class Compositions {
 public:
  /// Records the name. Returns a message if the name was first met in another composition.
  std::optional<std::string> clash(std::string_view name) {
    if (std::all_of(name.begin(), name.end(), is_ascii)) return std::nullopt;
    if (first_.try_emplace(decomposed(name), std::string(name)).first->second == name)
      return std::nullopt;
    last_ = fmt::format(
        "{} is written in two ways that differ only in Unicode composition (an accented letter as "
        "one character, or with a combining mark), which are two names; copy one over the other",
        name);
    return last_;
  }

  /// A note on the last clash, to append to an error that it may have caused. Empty without a
  /// clash.
  [[nodiscard]] std::string note() const { return last_.empty() ? "" : "\nnote: " + last_; }

 private:
  std::map<std::u32string, std::string> first_;
  std::string last_;
};

}  // namespace liftcount::detail
