"""Examples of the filters that read, prepare and write samples and block models."""

from __future__ import annotations

from gossan.filters import simple
from gossan.filters.examples import Proxy, Scene, example

_COLLARS = "BHID,East,North,RL\nA,500000,7750000,300\nB,500050,7750020,305\n"
_SURVEY = "BHID,AT,AZ,DIP\nA,0,90,-60\nA,40,95,-55\nB,0,0,-90\n"
_ASSAYS = "BHID,FROM,TO,Cu\nA,0,20,0.5\nA,20,45,<0.01\nB,0,10,NS\nB,12,30,1.2\n"
_ROCKS = "BHID,FROM,TO,rock\nA,0,8,Oxide\nA,8,45,Fresh\nB,0,30,Fresh\n"
_LOG = """~Version
VERS. 2.0 :
WRAP. NO :
~Well
NULL. -999.25 :
WELL. A :
~Curve
DEPT.m :
DT.us/ft :
~ASCII
10 80
11 -999.25
12 75
"""


@example("GossanExampleDeposit")
def example_deposit(scene: Scene) -> Proxy:
    return scene.deposit


@example("GossanBlockModel")
def block_model(scene: Scene) -> Proxy:
    return simple.GossanBlockModel(CellCounts=[7, 5, 3], Angles=[30, 0, 0])


@example("GossanFitBlockModel")
def fit_block_model(scene: Scene) -> Proxy:
    return simple.GossanFitBlockModel(Input=scene.samples, CellSize=[50, 50, 50], MaskDistance=60)


@example("GossanFitBlockModel")
def fit_below_the_collars(scene: Scene) -> Proxy:
    holes = simple.Transform(Input=scene.drillholes)
    holes.Transform.Rotate = [5, 0, 0]
    return simple.GossanFitBlockModel(Input=holes, CellSize=[50, 50, 20], BelowCollars=1, Reach=1)


@example("GossanFitBlockModel")
def fit_below_a_surface(scene: Scene) -> Proxy:
    ground = simple.Plane(Origin=[-99, -99, 400], Point1=[999, -99, 250], Point2=[-99, 999, 400])
    return simple.GossanFitBlockModel(Input=scene.samples, Topography=ground, CellSize=[50, 50, 20])


def _file(scene: Scene, name: str, text: str) -> str:
    (scene.folder / name).write_text(text, encoding="utf-8")
    return str(scene.folder / name)


@example("GossanPointsReader")
def points_reader(scene: Scene) -> Proxy:
    text = "Hole;X;Y;Z;Cu;rock\nA;0;0;0;0,5;Oxide\nA;0;0;-2;NS;Fresh\nB;9;4;-1;1,25;Fresh\n"
    return simple.GossanPointsReader(FileName=_file(scene, "points.csv", text))


@example("GossanBlockModelReader")
def block_model_reader(scene: Scene) -> Proxy:
    rows = (f"{cell % 5 * 10},{cell // 5 % 4 * 20},{cell // 20 * 5},{cell}" for cell in range(57))
    text = "\n".join(["XC,YC,ZC,Cu", *rows])
    return simple.GossanBlockModelReader(FileName=_file(scene, "blocks.csv", text))


@example("GossanDrillholes")
def drillholes(scene: Scene) -> Proxy:
    return simple.GossanDrillholes(
        CollarFile=_file(scene, "collars.csv", _COLLARS),
        SurveyFile=_file(scene, "survey.csv", _SURVEY),
        IntervalFiles=[_file(scene, "assays.csv", _ASSAYS), _file(scene, "rocks.csv", _ROCKS)],
    )


@example("GossanDownHolePoints")
def down_hole_points(scene: Scene) -> Proxy:
    return simple.GossanDownHolePoints(
        FileName=_file(scene, "bedding.csv", _SURVEY),
        CollarFile=_file(scene, "collars.csv", _COLLARS),
    )


@example("GossanLASReader")
def las_reader(scene: Scene) -> Proxy:
    return simple.GossanLASReader(
        FileNames=[_file(scene, "a.las", _LOG)],
        CollarFile=_file(scene, "collars.csv", _COLLARS),
        SurveyFile=_file(scene, "survey.csv", _SURVEY),
    )


@example("GossanComposite")
def composite(scene: Scene) -> Proxy:
    return simple.GossanComposite(Input=scene.drillholes, Length=25, ContactArray="rock")


@example("GossanComposite")
def composite_by_bench(scene: Scene) -> Proxy:
    return simple.GossanComposite(Input=drillholes(scene), Method="Bench")


@example("GossanGSLIBWriter")
def gslib_writer(scene: Scene) -> Proxy:
    return simple.GossanGSLIBWriter(Input=scene.truth, FileName=str(scene.folder / "model.gslib"))


@example("GossanSGeMSWriter")
def sgems_writer(scene: Scene) -> Proxy:
    return simple.GossanSGeMSWriter(Input=scene.samples, FileName=str(scene.folder / "core.sgems"))


@example("GossanCSVWriter")
def csv_writer(scene: Scene) -> Proxy:
    return simple.GossanCSVWriter(Input=scene.truth, FileName=str(scene.folder / "model.csv"))


@example("GossanWorkbookWriter")
def workbook_writer(scene: Scene) -> Proxy:
    path = str(scene.folder / "core.xlsx")
    return simple.GossanWorkbookWriter(Input=scene.drillholes, FileName=path)


@example("GossanTableWriter")
def table_writer(scene: Scene) -> Proxy:
    volumes = simple.GossanVolumeReport(Input=scene.truth, Array="true_rock")
    return simple.GossanTableWriter(Input=volumes, FileName=str(scene.folder / "volumes.csv"))


def _ball() -> Proxy:
    return simple.Sphere(Center=[400, 300, 200], Radius=180, ThetaResolution=12)


@example("GossanLoft")
def loft(scene: Scene) -> Proxy:
    sections = simple.Slice(Input=_ball(), SliceOffsetValues=[-110, 10, 120])
    sections.SliceType.Origin = [400, 300, 200]
    return simple.GossanLoft(Input=sections, Extension=20)


@example("GossanFlagInside")
def flag_cells_inside(scene: Scene) -> Proxy:
    return simple.GossanFlagInside(Input=scene.grid, Surface=_ball())


@example("GossanFlagInside")
def flag_samples_inside(scene: Scene) -> Proxy:
    return simple.GossanFlagInside(Input=scene.samples, Surface=_ball())


@example("GossanFlagBelow")
def flag_below(scene: Scene) -> Proxy:
    ground = simple.Plane(Origin=[0, 0, 300], Point1=[800, 0, 364], Point2=[0, 600, 300])
    return simple.GossanFlagBelow(Input=scene.grid, Surface=ground)


@example("GossanStatistics")
def statistics(scene: Scene) -> Proxy:
    return simple.GossanStatistics(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanCorrelations")
def correlations(scene: Scene) -> Proxy:
    return simple.GossanCorrelations(Input=scene.samples, Arrays=["Cu", "Zn"], DomainArray="rock")


@example("GossanDecluster")
def decluster(scene: Scene) -> Proxy:
    return simple.GossanDecluster(Input=scene.samples, Array="Cu")


@example("GossanTopCut")
def top_cut(scene: Scene) -> Proxy:
    return simple.GossanTopCut(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanMergeCategories")
def merge_categories(scene: Scene) -> Proxy:
    groups = ["Ore", "Massive Sulphide, Stockwork"]
    return simple.GossanMergeCategories(Input=scene.samples, Array="rock", Groups=groups)


@example("GossanIndicators")
def indicators(scene: Scene) -> Proxy:
    return simple.GossanIndicators(Input=scene.samples, Array="rock")


@example("GossanNormalScores")
def normal_scores(scene: Scene) -> Proxy:
    return simple.GossanNormalScores(Input=scene.samples, Array="Cu")


@example("GossanBackTransform")
def back_transform(scene: Scene) -> Proxy:
    scores = simple.GossanNormalScores(Input=scene.samples, Array="Cu")
    return simple.GossanBackTransform(Input=scores, Array="Cu_score")


@example("GossanContactAnalysis")
def contact_analysis(scene: Scene) -> Proxy:
    return simple.GossanContactAnalysis(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanSignificantIntercepts")
def significant_intercepts(scene: Scene) -> Proxy:
    return simple.GossanSignificantIntercepts(Input=scene.drillholes, Array="Cu", MaxDilution=10)


@example("GossanDistributionPlot")
def distribution_plot(scene: Scene) -> Proxy:
    return simple.GossanDistributionPlot(Input=scene.samples, Array="Cu", DomainArray="rock")


@example("GossanHoleTraces")
def hole_traces(scene: Scene) -> Proxy:
    return simple.GossanHoleTraces(Input=scene.drillholes)


@example("GossanStripLog")
def strip_log(scene: Scene) -> Proxy:
    return simple.GossanStripLog(
        Holes=scene.drillholes, Model=scene.truth, ModelArrays=["true_rock", "true_Cu"]
    )


@example("GossanQuickStart")
def quick_start(scene: Scene) -> Proxy:
    tables = {"collars": _COLLARS, "survey": _SURVEY, "assays": _ASSAYS, "rocks": _ROCKS}
    files = [_file(scene, f"{name}.csv", text) for name, text in tables.items()]
    return simple.GossanQuickStart(Tables=files, Build=0)
