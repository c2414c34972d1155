"""From bytes to text."""

import codecs
import re

import charset_normalizer

from metroopt.readers.east_asian import east_asian_encoding
from metroopt.readers.interview import Interview

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1256": "Persian and Arabic (Windows-1256)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1254": "Turkish (Windows-1254)",
    "mac_roman": "Western European (Mac)",
    "gb18030": "Chinese (GB18030)",
    "cp932": "Japanese (Shift JIS)",
    "euc_jp": "Japanese (EUC-JP)",
    "cp950": "Chinese (Big5)",
    "cp949": "Korean (Windows-949)",
}


def encoding_of(content: bytes, name: str, interview: Interview) -> str:
    """The encoding that the bytes declare or prove. A legacy code page is a guess, noted and open to change."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:4000]
    if start.count(0) > len(start) / 10:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(content)
    except UnicodeDecodeError:
        read = content.decode("utf-8", errors="replace")
        is_mostly_valid = 2 * read.count("\ufffd") < len(re.findall("[^\x00-\x7f\ufffd]", read))
        if is_mostly_valid and not east_asian_encoding(content):
            interview.note(f"{name} has damaged characters, which show as \ufffd. Check the names.")
            return "utf-8"
        chosen = interview.ask("encoding", "In which alphabet was the file saved?", _CODE_PAGES, _guess(content), name)
        interview.note(f"{name} is not Unicode, and was read as {_CODE_PAGES[chosen]}. Check the names.")
        return chosen
    return "utf-8"


def _guess(content: bytes) -> str:
    if east_asian := east_asian_encoding(content):
        return east_asian
    # Accents stand alone among ASCII letters; other alphabets come as whole words of high bytes.
    runs = re.findall(rb"[\x80-\xff]+", content[:1_000_000])
    if sum(len(run) for run in runs if len(run) > 2) * 2 < sum(map(len, runs)):
        return "cp1252"
    words = b" ".join(dict.fromkeys(runs))
    letters = re.findall(r"[^\W\d_]", words.decode("cp1256"))
    if sum("\u0600" <= letter <= "\u06ff" for letter in letters) > 0.95 * len(letters):
        return "cp1256"
    best = charset_normalizer.from_bytes(words, cp_isolation=["cp1256", "cp1251", "gb18030", "cp932", "cp949"]).best()
    return best.encoding if best else "cp1256"


def decoded(content: bytes, name: str, interview: Interview) -> str:
    text = content.decode(encoding_of(content, name, interview), errors="replace")
    return text.replace("\ufeff", "").rstrip("\x1a\x00")
