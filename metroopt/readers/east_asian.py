"""Telling Japanese, Chinese and Korean code pages apart, even from a few names.

Most byte pairs are valid in all of them. But each national standard puts its everyday characters in a block of
their own, and place names draw on a few hundred of those, which a wrong reading hits only by chance.
"""

import codecs
import re
from dataclasses import dataclass


@dataclass(frozen=True)
class _Script:
    """`everyday` are the first and last codes of the common characters in `standard`."""

    standard: str
    everyday: tuple[bytes, bytes]
    frequent: str

    def weight(self, character: str) -> int:
        if character in self.frequent:
            return 2
        first, last = self.everyday
        return int(first <= character.encode(self.standard, "ignore") <= last)


_KANA = "".join(map(chr, [*range(0x3041, 0x3094), *range(0x30A1, 0x30F7)])) + "ー"
_JAPANESE = _Script(
    "euc_jp",
    (b"\xb0\xa1", b"\xcf\xd3"),
    _KANA + "駅線名発着時刻分秒距離程営業乗降車人員数始終行先列番号平日休土曜上下東西南北中央新大小前町田川山谷本橋"
    "野原井島宮神戸市区丁目台園公学校港空寺門坂丘木松高長三一二四五六八千代京都阪浜崎沢池袋宿渋銀座品横口内石江",
)
_KOREAN = _Script(
    "euc_kr",
    (b"\xb0\xa1", b"\xc8\xfe"),
    "역명호선시간분초거리누계구승하차인원수출발도착번열일자평요상행서울동대문신남북중앙청입로가산천강교사당성정지"
    "공항포미장부전화양곡종을충무잠실삼림용금월오이안영등방학내운광명수석암촌현마고기개봉노창길연제면주진덕을",
)
_SIMPLIFIED = _Script(
    "gb2312",
    (b"\xb0\xa1", b"\xd7\xf9"),
    "站线名称车时间刻分秒距离里程进出客流量人数起终点到发次号日期上下行东西南北中心新大小前路街门桥园公广场山河湖"
    "海江城市区村庄家口火机学院体育馆宝安华龙天长民国京州港镇店寺花水金石阳平和文化医世纪浦虹莘漕徐汇一二三四五",
)
_TRADITIONAL = _Script(
    "big5",
    (b"\xa4\x40", b"\xc6\x7e"),
    "站線名稱車時間刻分秒距離里程進出客流量人數起終點到發次號日期上下行東西南北中心新大小前路街門橋園公廣場山河湖"
    "海江城市區村莊家口火機學院體育館寶安華龍天長民國京台臺港灣角塘寺花水金石陽平和文化醫忠孝復興淡板環一二三四五",
)
# Hangul fills the smallest block, so it wins a tie.
_SCRIPTS = {"cp949": _KOREAN, "cp932": _JAPANESE, "euc_jp": _JAPANESE, "gb18030": _SIMPLIFIED, "cp950": _TRADITIONAL}
# An accent or a curly quote pairs with the letter after it, and leaves a lone character in a Latin word.
_LONE = re.compile(r"(?<=[A-Za-z])[^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-z])")
_ENOUGH_CHARACTERS = 20


def east_asian_encoding(content: bytes) -> str | None:
    """The code page in which the bytes read as ordinary words, if there is one."""
    likeness = {encoding: _likeness(content[:200_000], encoding) for encoding in _SCRIPTS}
    best = max(likeness, key=likeness.__getitem__)
    return best if likeness[best] else None


def _likeness(content: bytes, encoding: str) -> float:
    """The mean weight of the characters, or 0 if chance could explain it."""
    read = codecs.getincrementaldecoder(encoding)("replace").decode(content)
    characters = set(re.findall(r"[^\x00-\x7f\uff01-\uff5e\u3000]", _LONE.sub("\ufffd", read)))
    damaged = read.count("\ufffd") > 0.01 * len(re.findall(r"[^\x00-\x7f]", read))
    if damaged or len(characters) < 2:
        return 0
    mean = sum(map(_SCRIPTS[encoding].weight, characters)) / len(characters)
    return mean if mean >= (0.9 if len(characters) >= _ENOUGH_CHARACTERS else 1.2) else 0
