"""What a column's heading says about its content. Patterns match whole words, without accents."""

import re
from functools import lru_cache

from misclass_core.sheets.cells.sheet import Cell, folded

Kind = re.Pattern[str]


def _any_of(words: str) -> Kind:
    return re.compile(rf"(?<![a-z])(?:{'|'.join(words.split())})(?![a-z])")


_PCR = r"q?pcr"
_SEROLOGY = r"s[eo]rolog\w* ig[agm]"
_OTHER_METHODS = (
    r"c?i?elisa agid idga aat rbp?t bpa cft fpa mat ifat? rifi vnt culture cultura cultivo"
    r" microscop\w* smear"
)
_METHODS = f"{_PCR} {_SEROLOGY} {_OTHER_METHODS}"
_DISEASES = (
    r"\w{3,}(?<!gn)(?:osis|iasis|iase|[lr]ose|virus|plasm[ao]\w*) brucel\w* lepto\w* toxo\w*"
    r" salmonel\w* coxiel\w* chlamyd\w* babesi\w* theiler\w* tr[iy]panos\w* leishman\w*"
    r" eimeri\w* cr[iy]ptospor\w* giardia ha?emonch\w* strongyl\w* coccidi\w* johne\w* influenza"
    r" neospor\w* fasciol\w* bvdv? ibr bhv blv caev? fmdv? btv pprv? prrsv? rvfv? wnv fiv felv"
)
TEST_OR_DISEASE = _any_of(f"{_METHODS} {_DISEASES}")
RESULT = _any_of(
    r"result\w* res interpret\w* conclus\w* diagnos\w* outcome status laudo dictamen pos positiv\w*"
    r" s[eo]ro(?:pos\w*|status)? reagente reactor test teste prueba infect\w* diseased detect\w*"
    rf" antibod\w* anticorpos? anticuerpos? antigeno? ab sam {_METHODS} {_DISEASES}"
)
RESULT_ALONE = re.compile(r"result(ado)?s?")
MEASURE = _any_of(
    r"s.?p s.?n od do pi pp ct cq tit(?:re|er|ulo|ulacao|ulacion)s? ratio razao razon index indice"
    r" value valor inhibi\w* inibicao blocking bloque\w* absorb\w* densidade? diluicao dilu[ct]ion"
    r" epg opg hpg"
)
LOW_IS_POSITIVE = _any_of(rf"ct cq cp {_PCR} s.?n block\w* bloque\w* compet\w* celisa")
NEVER_THOUSANDS = _any_of(r"ct cq od do s.?p s.?n pi ratio razao razon index indice absorb\w*")
NEGATIVE = _any_of(
    r"neg (?:s[eo]ro)?negativ\w* healthy free"
    r" (?:not?|non|nao|un).?(?:reac|reag|reat|infect|detect)\w*"
)
POSITIVE = _any_of(r"pos (?:s[eo]ro)?positiv\w*")
CYCLES = _any_of("ct cq")
ANIMAL = _any_of(
    r"animal brinco tag eartag ear caravana arete crotal chip microchip sisbov cow vaca"
    r" identifica\w* individual subject host"
)
SPECIMEN = _any_of("sample amostra muestra specimen tube tubo")
SAMPLE = re.compile(rf"{SPECIMEN.pattern}|^(?:id|name|nome|nombre|code|codigo)$")
LABEL = _any_of(r"id ident name nome nombre codigo code")
WELL = _any_of(r"wells?(?:.position)? poco pocillo pozo")
_SPREADS = r"sd se dev std desvio conf\w* threshold"
SPREAD = _any_of(_SPREADS)
STATISTIC = _any_of(f"mean avg average media promedio delta {_SPREADS}")
_HERDS = (
    r"herds? farms? flock holding premises rebanhos? propriedade fazenda granja rebanos? hato finca"
    r" predio establecimiento estabelecimento explotacion rodeo rancho"
)
HERD = _any_of(_HERDS)
POOL = _any_of("pools?")
CLUSTERS = _any_of(" ".join(f"{word}(?:e?s)?" for word in f"{_HERDS} pool village site".split()))
PLACE = _any_of(
    r"site village town county district region state country location locality area zone pen house"
    r" municip\w* local localidade? cidade ciudad regiao estado provinc\w* pais aldeia"
)
TEST_NAME = _any_of(
    r"tests? teste prueba exame examen analyte assay ensaio ensayo analis[ei]s? disease doenca"
    r" enfermedad agente? pathogen patogeno parasite parasit[ao] virus organism"
    r" target(?!.species) alvo diana"
    r" panel investigation determina(?:tion|cao|cion) prova analito"
    r" detector infection antigeno? serovar sorovar method metodo tecnica"
)
OMITTED = _any_of(r"omit(?:ted)? excluded?")
SPECIES = _any_of("species especie")
GROUPING = _any_of(r"categor\w* class classe clase system sistema vet veterinar\w* client\w*")
RUN = _any_of(r"rep replicat[ea] replica repeat run plate placa batch")
# Numbers of animals.
POSITIVES = _any_of(
    r"pos (?:s[eo]ro)?positiv\w* reactors reactores reagentes cases casos infected"
    r" infectados \+(?:ve)?"
)
TESTED = _any_of(
    r"tested sampled examined screened analy[sz]ed (?:test|examin|anali[sz]|muestre|amostr)ad[oa]s"
    r" sample.size"
)
TOTAL = _any_of(r"n total samples amostras muestras")
FREQUENCY = _any_of(r"count freq\w* frec\w* quantidade qtde? cantidad animals animais animales")
COUNT = re.compile("|".join(kind.pattern for kind in (TOTAL, FREQUENCY, _any_of("size"))))
PREVALENCE = _any_of(r"(?:s[eo]ro)?prev\w*")
SHARE = re.compile(
    r"%|" + _any_of(r"percent\w* porcent\w* pct prev\w* s[eo]roprev\w* proporti?\w* rate").pattern
)
# Columns of yes/no, 0/1 or numbers that describe the animal rather than its test.
TRAIT = _any_of(
    r"vac+in\w* vacun\w* sexo? gender male female macho femea hembra age idade edad weight peso"
    r" pregnan\w* prenhe\w* prenez prenada gesta\w* lacta\w* parity partos? breed raca raza date"
    r" data fecha year ano expos\w* expuest\w* treat\w* trata\w* castr\w* species especie owner"
    r" proprietario propietario group grupo lote month mes week semana"
    r" housed grazing purchased bought adult colou?r pelagem"
    r" day dia season lat\w*tude longitude"
)
OF_ANIMALS = (HERD, PLACE, TRAIT, GROUPING)
_ROW_NUMBER = re.compile(r"n[o°]?\.?|#|num\.?|numero|number|item|ordem|orden|row|seq\.?")
_KNOWN = (RESULT, MEASURE, ANIMAL, SAMPLE, LABEL, HERD, TRAIT, TESTED, WELL)
# Words that add nothing to the others in a heading: "No. of animals tested", "Farm ID".
_FILLERS = _any_of(
    r"n no nr num number numero of de del da do la the id ident name nome nombre codigo code origin"
    r" orige[mn] total animals? animais animales samples? amostras? muestras? lab"
)
_KIND_OF = _any_of(
    r"type tipo species especie used tested diagnos\w* detection s[eo]rolog\w* laborator\w* gene"
)
_GENERAL = _any_of(
    r"result\w* res interpret\w* conclus\w* diagnos\w* outcome status laudo dictamen test teste"
    r" prueba final value valor"
)
# Two headings that have different words of one of these kinds are of different tests.
_CONTRASTS = [
    _any_of(words) for words in (_DISEASES, f"{_PCR} {_OTHER_METHODS}", f"{_PCR} {_SEROLOGY}")
]
_OFTEN_MISSPELT = [f"{stem}tiv{end}" for stem in ("posi", "nega") for end in ("e", "es", "o", "os")]
_CAMEL_CASE = re.compile(r"(?<=[a-z])(?=[A-Z])")


def says(kind: Kind, heading: Cell) -> bool:
    return bool(kind.search(_words(heading)))


def says_only(kind: Kind, heading: Cell) -> bool:
    """ "Herd ID" names a herd and nothing else, unlike "Herd size"."""
    return says(kind, heading) and not _without(heading, kind, _FILLERS)


def qualifies(kind: Kind, heading: Cell) -> bool:
    """Whether that word only qualifies another: "Test date" and "Capture method" name no test."""
    return bool(_without(heading, kind, _FILLERS, _KIND_OF))


def subject(heading: Cell) -> str:
    """What is left that could name a test: "elisa" of "ELISA result", nothing of "No. positive"."""
    return _without(heading, POSITIVES, NEGATIVE, TESTED, MEASURE, _GENERAL, _FILLERS)


def names_only_a_test(heading: Cell) -> bool:
    """As "PCR result" does, and "PCR kit" does not."""
    return says(TEST_OR_DISEASE, heading) and not _without(
        heading, TEST_OR_DISEASE, _GENERAL, _FILLERS
    )


def name_different_tests(first: Cell, second: Cell) -> bool:
    """ "ELISA" and "BVD" may be one test, and so may "Brucella" and "brucelose"."""
    texts = [CYCLES.sub("pcr", _words(heading)) for heading in (first, second)]
    for kind in _CONTRASTS:
        ours, theirs = map(kind.findall, texts)
        if ours and theirs and not any(a[:5] in b or b[:5] in a for a in ours for b in theirs):
            return True
    return False


def words_of(heading: Cell) -> list[str]:
    return re.findall(r"[^\W\d]+", _words(heading))


def _without(heading: Cell, *kinds: Kind) -> str:
    text = _words(heading)
    for kind in kinds:
        text = kind.sub(" ", text)
    return " ".join(words_of(text))


def is_known(heading: Cell) -> bool:
    return bool(_ROW_NUMBER.fullmatch(folded(heading))) or any(
        says(kind, heading) for kind in _KNOWN
    )


def name_key(heading: Cell) -> str:
    """For finding a column by name: "sp_ratio", "SP ratio" and "S/P Ratio" are the same."""
    return re.sub(r"[\W_]+", "", folded(heading)) or folded(heading)


@lru_cache(maxsize=1024)
def _words(heading: Cell) -> str:
    words = folded(_CAMEL_CASE.sub(" ", str(heading))).replace("_", " ")
    words = words.replace("т", "t")  # some thermal cyclers write Ct with this Cyrillic letter
    words = re.sub(r"[a-z]{7,10}", lambda word: _spelt_right(word[0]), words)
    return re.sub(r"(?<=\w) do (?=\w)", " ", words)  # Portuguese "of the", not optical density


def _spelt_right(word: str) -> str:
    """With one letter too many or too few, or two swapped: "postive", "negaitve"."""

    def shortened(text: str) -> set[str]:
        return {text[:place] + text[place + 1 :] for place in range(1, len(text))}

    for right in _OFTEN_MISSPELT:
        is_swapped = sorted(word) == sorted(right) and shortened(word) & shortened(right)
        if is_swapped or word in shortened(right) or right in shortened(word):
            return word if word.startswith(right[:-1]) else right
    return word
