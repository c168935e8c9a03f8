"""Lists the words of skill matrices and stock lists, in the languages of the reader."""

from core.formats.reading.cells import vocabulary
from core.formats.reading.cells.vocabulary import Words
from core.formats.reading.headers.headings import normalised

PERSON = Words(
    "persons? people operators? workers? employees? associates? staff members? assemblers? who",
    "operari[oa]s? operador* trabajador* emplead* personas? personal mitarbeit* werker* bediener",
    "operat(?:eur|rice)s? salaries? personnes? personnel collaborat* funcionari* colaborador*",
    "pessoas? operator[ei] operai[oa]? addett[oi] dipendent[ei] calisan* isci* personel* kisi",
    "员工 員工 工人 姓名 氏名 操作员 员 者 担当者 성명 사원",
)
SURNAME = Words("surname last_name family_name apellidos? nachname cognome sobrenome soyad[i]?")
PACE = Words(
    "pace speed rating performance efficiency eff ritmo velocidad* eficiencia rendim* tempo",
    "leistung* geschwindigkeit effizienz allure vitesse rythme efficacite velocita efficienza",
    "hiz[i]? verim* performans 效率 速度 能率 효율",
)
_PRESENT = Words(
    "present[eo]?s? here attendance asistencia anwesen* presenc[ae] presenza burada geldi yoklama",
    "出勤 在岗 출근",
)
_ABSENT = Words(
    "absent[e]?s? away absence ausen* abwesen* fehlt assen* devamsiz* gelmedi 缺勤 欠勤 결근"
)
_TODAY = Words("is today hoy heute aujourd_hui hoje oggi bugun")
# These head the columns that describe a person.
_DESCRIPTIONS = Words(
    "badge dept department role age date notes? remarks? comments? skills? score",
    "grade versatility multi_?skill* level",
    "equipo matricula observacion* abteilung personalnummer bemerkung*",
    "matricule remarques? equipa matricola reparto sicil not",
)
_LEVELS = Words("level grade score nivel niveau stufe livello seviye* derece* 等级 레벨")
_GROUPS = Words("line shift team linea turno linie schicht ligne equipe linha hat bant vardiya")
_SUMS = Words(
    "count number average mean trained qualified required needed target coverage gap legend",
    "promedio anzahl mittelwert soll moyenne ortalama hedef",
)
COUNTS = Words(
    "stock stok inventory available owned count qty quantit* number cantidad disponib* *bestand",
    "anzahl vorhanden menge nombre estoque quantidade adet mevcut sayi* 库存",
)
RATES = Words("take rates? share tasa *rate quote anteil taux taxa tasso oran*")


def heads_people(label: str) -> bool:
    """Tell whether a header says no more than "Operator", "Name" or "Employee no."."""
    text = rest = normalised(label)
    for known in (PERSON, SURNAME, vocabulary.NAME, vocabulary.ID):
        rest = known.removed_from(rest)
    is_named = PERSON.found_in(text) or vocabulary.NAME.found_in(text)
    return is_named and rest in ("", "full", "first", "of", "de", "del", "des", "do", "du")


def marks_presence(label: str) -> bool | None:
    """Return True for a header such as "Present", False for "Absent", and None for any other."""
    text = _TODAY.removed_from(normalised(label))
    for known in (_PRESENT, _ABSENT):
        if text and not known.removed_from(text):
            return known is _PRESENT
    return None


def rates(label: str) -> bool:
    """Tell whether a header is like "Level" or "Efficiency"."""
    return any(known.found_in(normalised(label)) for known in (PACE, _LEVELS)) or "%" in label


def heads_group(label: str) -> bool:
    return any(known.found_in(normalised(label)) for known in (_GROUPS, vocabulary.SECTION))


def describes(label: str) -> bool:
    """Tell whether a label is like "Shift", "Badge no." or "Total", and so names no skill."""
    text = normalised(label)
    is_code = bool(text) and not vocabulary.ID.removed_from(PERSON.removed_from(text))
    is_known = _DESCRIPTIONS.found_in(text) or _GROUPS.found_in(text)
    return is_code or (is_known and not any(map(str.isdigit, text))) or sums_up(label)


def sums_up(label: str) -> bool:
    text = normalised(label)
    is_known = vocabulary.TOTAL.found_in(text) or _SUMS.found_in(text)
    return is_known and not any(map(str.isdigit, text))
