"""The words of headers, in the languages in which laboratories write them.

Each entry is a pattern for whole words, in any case. A word that is not here is never guessed
at: it is reported as not understood.
"""

import re
from typing import Literal

Topic = Literal[
    "remark", "other", "k", "nominal", "time", "repeat", "point", "instrument", "unit", "mass",
    "counter", "gas", "response", "fraction",
]  # fmt: skip

TOPICS: dict[Topic, str] = {
    "remark": r"comment\w*|remar[kq]\w*|notes?|status|state|flags?|alarms?|errors? code|quality|"
    r"kommentar\w*|bemerkung\w*|notiz\w*|observa[ct]\w+|notas?|[eé]tat|estado|operator|"
    r"^valid\w*$|^stab(le|ility)$|"
    r"примечани\w+|коммент\w+|статус|备注|状态",
    "other": r"temp(?!s\b|o\b)\w*|press?\w*|druck|flow\w?|humid\w*|diff\w*|delta|δ|ratio|resid\w*|"
    r"bias|err(or|eur)?|intens\w*|count|min(imum)?|max(imum)?|median|slope|intercept|drift|"
    r"correction|offset|predic\w*|batt\w*|d ?i?|[hk]pa|mbar|torr|hz|n(?![°º])|number of \w+|"
    r"(?<=°)c|x(?=['′’])|температур\w+|давлени\w+|温度|压力",
    "k": r"^k(?! ?=)|^coverage factor|^erweiterungsfaktor|^facteur d.[eé]largissement",
    "nominal": r"nom|nominal\w*|nominel\w*|set ?points?|target|consigne|soll\w*|nennwert|consigna|"
    r"номинал\w*|уставка|标称值?|设定值?",
    "time": r"(pc|sys)?(time\w*|date(s|time\w*|stamp|utc)?)|heure|temps|horodatage|"
    r"\w*zeit|zeitstempel|datum|fecha|hora|"
    r"elapsed|epoch|unix|m?jd|doy|duration|dur[eé]e|dauer|tiempo|tempo|tijd|czas|время|дата|"
    r"时间|日期|時間|時刻|시간",
    "repeat": r"^(repeat|repetition|run|cycle|sequence)( no| number)?$",
    "point": r"^((point|step|pt|punkt|punto)( no| nr| number)?|no|nr|n[°º]|index|number)$",
    "instrument": r"^(instrument[eo]?s?|inst|channel|chan|device|analy[sz](er|eur|ator)|"
    r"photom[eè]t(er|re)|sensor|monitor|serial|s/n|sn|parameter|variable|ger[aä]e?t|messger[aä]t|"
    r"kanal|seriennummer|appareil|voie|equipo|canal|strumento|прибор|канал|仪器|设备|"
    r"ch|addr(ess)?|adresse|node|logger)"
    r"( id| name| no| nr| number| serial)?$",
    "unit": r"^(\w+ )?(units?|uom|unit[eé]s?|einheit(en)?|unidad(es?)?|unità|eenheid|ед\.? ?изм\.?|"
    r"единиц\w+|单位|単位)$",
    "mass": r"mass[ae]?|masa|weights?|wt|\w*gewicht|poids|peso|масса|вес|质量|重量",
    "counter": r"i|n|no|nr|num|index|idx|number|samples?|rows?|lines?|points?|rec(ord)?s?|recno|rn|"
    r"recnum|obs|entry|item|event|unnamed|scans?|sweep|id|seq|count(er)?|frame|lfd|datensatz|"
    r"z[aä]hler|nummer|num[eé]ro|enregistrement|registro|номер|序号",
    "gas": r"gas|gaz|label|name|mixture|cylinder|sample|step|source|stream|port|inlet|valve|"
    r"m[eé]lange|bouteille|\w*gemisch|flasche|pr[uü]fgas|probe|mezcla|cilindro|botella|muestra|"
    r"[eé]chantillon|bottle|tank|газ|смесь|баллон|气体|样品",
    "response": r"y|responses?|readings?|signal\w*|indicat\w+|area|absorbance|output|counts|"
    r"measured|r[eé]ponse|lecture|aire|anzeige\w*|antwort|mess(wert|signal)\w*|\w*fl[aä]che|"
    r"respuesta|lectura|señal|risposta|отклик|сигнал|показани\w+|响应值?|读数|示值",
    "fraction": r"x|amount|fractions?|conc\w*|konz\w*|content|composition|certifi\w+|assigned|"
    r"gravimetric|prepared|teneur|\w*gehalt|\w*anteil|fracci[oó]n|frazione|"
    r"концентраци\w+|доля|浓度|摩尔分数",
}
"""In order of precedence: a “mean temperature” is no reading."""

MEAN = (
    r"means?|averages?|avg|ave|moy(enne)?|mittel(wert(e?s)?)?|mw|durchschnitt|m[eé]dia|promedio|"
    r"gemiddelde|średnia|průměr|medel(värde)?|средн\w+|平均值?|均值|평균|"
    r"átlag|keskiarvo|ortalama|gennemsnit|gjennomsnitt|ø"
)
DEVIATION = (
    r"st(an)?d(ard)?\.? ?dev\w*(\.s)?|st\.? ?dev\w*|s\.d|sd|[eé]cart[- ]type|stabw|"
    r"(standard|std\.? ?)abw\w*|desv\w*\.?( (est|t[ií]p|padr)\w*)?|dev\w* standard|scarto tipo|"
    r"standaard(afwijking|deviatie)|odchylenie standardowe|standardavvik\w*|ско|标准偏?差|標準偏差"
)
DEVIATION_SYMBOL = r"s|σ|sigma|std"
"""These can mean something else: seconds, or a standard."""
UNCERTAINTY = (
    r"u ?c?|unc|uncert\w*|incert\w*|\w*unsicherheit\w*|onzekerheid|niepewno\w+|expanded|"
    r"неопр\w*|不确定度|不確かさ"
)
STANDARD_ERROR = r"sem|[sσ] m|sdo?m|se|st(an)?d(ard)?\.? ?err\w*|standardfehler|erreur[- ]type"
OTHER_SPREAD = r"toleran[cz]\w*|half[- ]?width|mpe|mu|cov(?=\()|[vw] ?\(?[xy]"
"""Limits, covariances and weights, which stand where an uncertainty does and may not be one."""
VARIANCE = r"var|varian[cz][ea]?|squared?|sq|дисперси\w|方差"
RELATIVE = (
    r"rel|relati[fv]\w*|rsd|cv|[us] ?c?,? ?r(el)?|of (the )?(reading|value)|относит\w*|отн|相对|"
    r"pct|per ?cent|prozent|pour ?cent"
)
EXPANDED = (
    r"expand\w*|[eé]largi\w*|erweitert\w*|erw|estesa|ampliada|расшир\w*|扩展|confidence|"
    r"ci ?9\d( ?%)?|ci|9\d([.,]\d+)? ?%"
)
STANDARD = r"standard\w*|std|type|t[ií]pica|est[aá]ndar|padrão|стандартн\w+|标准"

ROLES = {
    "RS": r"rs|ref|r[eé]f[eé]ren\w+|эталон",
    "NS": r"ns|nat|na[tcz]ional\w*",
    "TS": r"ts|transfer\w*",
    "CS": r"cs|check",
}
"""The standards of an ozone comparison."""

FILLER = (
    r"values?|valeurs?|wert|valor|значение|readings?|conc\w*|o3|ozone?|ozono|amount|mole|molar|"
    r"fraction|standard|combined|of|measure\w*|results?|coverage|factor"
)
"""What neither changes a column's meaning nor names its instrument."""
SMALL_WORDS = (
    r"the|a[nt]|in|on|for|per|and|with|de[rsl]?|du|la|le|l|en|von|für|di|total|overall|absolute?|"
    r"abs|experimental|sample|exp|combin\w+|kombiniert\w*|compos[eé]e|gum|srp|no2|net|raw|smp|"
    r"substance|molaire|instrument|analy[sz]er|photometer|repeatability|interval|level|utc|local|"
    r"stated|reported|estimated|budget|lab(oratory)?|participant|tot|tipo|exp[eé]rimental\w*|meas|"
    r"grav|rep|corr(ected)?|approx|tube|gross|c|1"
)
"""Likewise, except that they may be part of an instrument's name."""

SUMMARY = rf"{MEAN}|{DEVIATION}|x̄|summary|median|total|sum|somme|summe|suma|итого|合计"
"""What labels a row that sums up others."""

_HAN = "(?-i:[\u3040-\u9fff])"
"""These signs have no case, and folding all of them would slow every start."""


def whole_words(words: str) -> re.Pattern[str]:
    """Chinese and Japanese have no spaces, so there a word may begin and end anywhere."""
    before, after = rf"(?:(?<!\w)|(?<={_HAN})|(?={_HAN}))", rf"(?:(?!\w)|(?<={_HAN}))"
    return re.compile(rf"{before}(?:{words}){after}", re.IGNORECASE)
