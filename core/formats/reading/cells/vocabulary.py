"""Lists header words in English, Spanish, German, French, Portuguese, Italian and Turkish.

Each pattern matches whole words of a header that is in lower case and has no accents.
`east_asian` adds Chinese, Japanese and Korean.
"""

import re
from functools import cached_property, reduce


class Words:
    """Matches blank-separated patterns, in which `_` is a blank and `*` is any letters."""

    def __init__(self, *patterns: str) -> None:
        either = "|".join(" ".join(patterns).split()).replace("_", " ").replace("*", "[a-z]*")
        self._text = rf"\b(?:{either})\b"

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile(self._text)

    def found_in(self, text: str) -> bool:
        return self._pattern.search(text) is not None

    def removed_from(self, text: str) -> str:
        return " ".join(self._pattern.sub(" ", text).split())


def without(text: str, *known: Words) -> str:
    return reduce(lambda rest, words: words.removed_from(rest), known, text)


FILLER = Words(
    "of the in per for de del la el en por der des pro du le l d da do dos em di della dell",
    "dello work trabajo travail trabalho lavoro assembly unit piece s",
)
TASK = Words(
    "tasks? op ops oper opn operations? elements? activit(?:y|ies) steps? jobs? process node item",
    "tareas? operacion* actividad* elementos? pasos? proceso",
    "aufgaben? vorgang vorgange arbeitsgang arbeitsvorgang *schritt ta?e?tigkeit* ag avo afo",
    "arbeitselement arbeitsfolge aktivitat prozess",
    "taches? activites? etapes? tarefas? operac(?:ao|oes) atividades? etapas? passo processo",
    "compit[oi] operazion[ei] attivita fas[ei] lavorazione",
    "gorev* islem* operasyon* faaliyet* aktivite* is oge* eleman* adim*",
)
ID = Words(
    "ids? identif* no nr n num number numero nummer nro code cod codigo codice kod kodu ref",
    "reference key numara* kimlik pos position seq sequence index lfd sira sl sr sn letter letra",
    "(?:vorgangs?|arbeitsgangs?|aufgaben|task|op|ag)(?:nr|nummer|id|no) kennung kurzel symbol",
    "repere sigla",
)
NAME = Words(
    "names? desc descr* title label text details? nombre denominacion *bezeichnung benennung",
    "*beschreibung kurztext (?:vorgangs|aufgaben|task)name arbeitsinhalt nom libelle designation",
    "intitule nome designacao denominazione ad adi isim ismi tanim* aciklama*",
    "detalles? detalhes? dettagli*",
)
TIME = Words(
    "(?:task|op|cycle|proc)?times? durations? dur t ti tt te ct smv sam work_content length",
    "tiempos? duracion *zeit *zeiten *dauer temps durees? tps tempos? duracao tempi durata",
    "sure sures[iu] sureler* zaman*",
)
# A time with one of these is still the time of the task.
STANDARD = Words(
    "std standar[dt]* estandar padrao processing performance execution required estimated",
    "elemental operating operatoire ejecucion execucao esecuzione alloue majore tipo smv sam",
)
STANDARD_TIME = Words(
    "(?:vorgabe|standard|bearbeitungs|vorgangs|arbeits|ausfuhrungs|soll|prozess|montage)?"
    "(?:zeit|zeiten|dauer)"
)
AVERAGE = Words("avg average mean promedio medio media mittel* durchschnitt* moyen* ortalama")
# These name the other times of a time study.
STUDY = Words(
    "obs* normal* basic base cycle ciclo machine maquina maschine* manu[ae]l* actual real ist",
    "grund* min max* total* gesamt* [0-9]+ va nva walk* cronometr* mesure gemessen*",
    "gozlem* olculen",
)
NOT_TASK_TIME = Words(
    "takt* cum* acum* kum* idle slack remaining start* end finish earliest latest available",
    "station* estacion* set_?up ru?e?stzeit changeover lead dev deviation sd variance stamp date",
    "ocioso muerto leer* wait* warte* weight percent cost",
)
PREDECESSORS = Words(
    "*predec* pred preds pre prec preced* anteces* anteced* anterior* previous prev prior prereq*",
    "depend* deps? requires? must_follow follows ^ip$ comes?_after done_after starts?_after",
    "previ[ao]s? requisitos? prerrequisit* despues_de *vorga?e?nger* vorher* vorrang*",
    "voraussetzung* abha?e?ngig* anterieur* prealables? dipend* propedeutic*",
    "oncul* oncel* onceki on_?kosul*",
)
SUCCESSORS = Words(
    "succ succs suc succes* suces* followers? following followed_by next precedes comes?_before",
    "done_before dependents siguientes? posterior* *nachfolge* folge(?:vorgang|aufgabe)*",
    "suivant* posterieur* seguintes? subsequen* seguent[ei] ardil* sonraki",
)
# "Task must precede" lists successors; "tasks that must precede" lists predecessors.
NAMES_LATER = Words(
    "(?<!that_)(?<!which_)must_precede precede_a ^precede$ (?:that|which)_(?:must_)?follows?",
    "(?:predec*|vorga?e?nger)_(?:of|to|for|von|de|di)$",
)
NAMES_EARLIER = Words("(?:succ?es*|nachfolger)_(?:of|to|von|de|di)$ before_this")
# People use these verbs and prepositions with either task as their subject.
TWO_WAY = Words("precede[sr]? follows? following before after (?:of|to|for|von|de|di)$")
COUNT = Words("(?:number|no|n|num|numero|nombre)_(?:of|de|di) count anzahl sayisi type lag")
QUANTITY = Words(
    "qty quantit* cantidad quantidade menge stuck* adet miktar freq* frecuencia ha?e?ufigkeit",
    "operators workers operarios operateurs operatori operadores",
)
MAX_WORKERS = Words(
    "^(?:max|maks|massim)*_(?:(?:no|number|de|di|of|anzahl)_){0,2}"
    "(?:workers|operators|people|opera[rtd]*|werker|mitarbeiter|person*|isci*)$"
)
TAKE_RATE = Words("take_?rates? (?:option|fitment)_rate (?:ein|ver)bau(?:rate|quote) taux_de_monte")
MODEL = Words("models? variants? styles? products? mode(?:ll?[oei]s?|ll|les) variantes? varyant*")
# These head the demands of a mix, once the words of `PERIOD` are gone.
DEMAND = Words(
    "demand* volum* mix share ratio qty quantit* units pcs pieces output plan planned production",
    "cantidad unidades produccion *bedarf menge stuck* anteil nachfrage unites quantidade producao",
    "domanda pezzi produzione talep adet uretim* forecast",
)
PERIOD = Words(
    "a al par au daily weekly monthly annual day week month year shift hour dia diari[ao] turno",
    "tag schicht jour journalier* giorno giornalier* gun* vardiya",
)
LINKS = Words(
    "links? relations* arcs? edges? network graph enlaces relacion* beziehung* kanten liens legami"
)
FROM = Words(
    "from source first origin tail de desde origen von quelle depuis origem da origine kaynak i"
)
TO = Words("to target second then destination head a hasta hacia destino zu ziel vers para hedef j")
BEFORE = Words("before antes vor avant prima once")
AFTER = Words("after despues nach apres depois apos dopo sonra")

STATION = Words(
    "(?:work)?stations? ws estacion* puestos? *platz *platze *stationen postes? estac(?:ao|oes)",
    "postos? stazion[ei] postazion[ei] istasyon*",
)
SECTION = Words(
    "sections? seccion abschnitt secao sezione bolum* groups? grup* parts? phases? zon[ae]"
)
CURRENT = Words(
    "current* today* present existing now as_is actual* hoy aktuell* heutig* heute ist derzeitig*",
    "bisherig* actuel* atual attual[ei] corrente mevcut guncel su_anki simdiki",
)
ALLOWED = Words(
    "allowed permitted possible eligible feasible fixed pinned only permitid* posibles? admitid*",
    "fij[ao] erlaubt* zula?e?ssig* mo?e?glich* feste? autorise* permis* possibles possive*",
    "consentit* ammess* permess* possibili izin* uygun olasi",
)
TOGETHER = Words(
    "together same_(?:work)?station junt[oa]s? misma_estacion zusammen gemeinsam gleiche_station",
    "ensemble avec meme_(?:poste|station) mesm[oa]_(?:estacao|posto) insieme assieme",
    "stessa_(?:po)?stazione birlikte beraber ayni_istasyon*",
)
APART = Words(
    "apart separate* not_with not_together incompatib* incompative* different_station separad*",
    "aparte getrennt nicht_mit nicht_zusammen separee?s? pas_avec a_part separat[oaie] ayri",
)
# These head the columns of a stopwatch study.
READING = Words(
    "obs* r readings? cycles? trials? laps? samples? lecturas? ciclos? tomas? medicion*",
    "mess* zyklus aufnahme releves? mesures? leituras? medic* rilievo misur* olcum* gozlem*",
)
RATING = Words(
    "rating* pace performance valoracion calificacion leistungsgrad lg allure ja ritmo avaliacao",
    "efficienza giudizio performans",
)
ALLOWANCE = Words(
    "allowances? allow pfd suplementos? tolerancias? verteilzeit* zuschlag majoration*",
    "maggiorazion[ei] tolerans* pay[i]?",
)
# These name the other sheets of a workbook, or head their first columns.
SKILLS = Words(
    "skills? competen* polyvalence polivalen* habilidad* *qualifi[kc]ation* abilita beceri*",
    "yetkinlik*",
)
TEAM = Words(
    "team staff people person operators? workers? employees? operari[oa]s? personal mitarbeiter",
    "equipe operateurs? personnel operador(?:es)? operatori operatorler personel ekip",
)
STOCK = Words("stock stok inventory inventario *bestand maschinenpark estoque parc parki parco")
OPTIONS = Words("options? take_rates? opcion* optionen einbaurate* opcoes opzion[ei] opsiyon*")
# These head numbers beside the times that are no times.
MEASURE = Words(
    "weights? mass costs? price rate points? score ergo* strain risk area space length",
    "peso costo* coste* precio puntos gewicht *kosten punkte poids cout* prix custo",
    "agirlik maliyet operator* eur usd variance varian[zc]a sd sigma dev*",
)
UNIT = Words("units? uom unidad* *einheit unites? unita birim*")
TOTAL = Words(
    "(?:sub|grand)?tota(?:l|ls|le|li|les|ux|is) sum suma *summe gesamt* insgesamt somme soma",
    "somma tot *toplam*",
)
SUMMARY = Words(
    "takt* cycle_time tiempo_de_ciclo zykluszeit temps_de_cycle tempo_(?:de_|di_)?ciclo cevrim*",
    "demand* nachfrage talep efficiency eficiencia average mean promedio mittelwert moyenne",
    "ortalama max maximum min minimum count stations estaciones stationen work_content output",
)
