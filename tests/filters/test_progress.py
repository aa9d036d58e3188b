from gossan.filters import simple
from support.pipelines import fetch


def test_an_abort_from_the_progress_bar_leaves_nothing_and_the_next_apply_works(scene, messages):
    kriging = simple.GossanKriging(
        Samples=scene.samples, Target=scene.grid, Array="Cu", Variogram="0.1 nug + sph(100)"
    )
    algorithm = kriging.GetClientSideObject()
    observer = algorithm.AddObserver("ProgressEvent", lambda *_: algorithm.SetAbortExecute(1))
    assert fetch(kriging).size == 0
    assert "Aborted" in messages.take_error()
    algorithm.RemoveObserver(observer)
    kriging.MaxNeighbors = 8
    assert fetch(kriging).size == 4800
