import pytest
from support.recordings import write_files

from jikkyo.base.errors import InputError
from jikkyo.base.resources import resource
from jikkyo.pipeline.config import built_in_recipes, find_recipe, load_recipe
from jikkyo.pipeline.runner import recipe_stages
from jikkyo.pipeline.settings_file import SettingsFile
from jikkyo.pipeline.work import Work


def recipe_file(folder, text, encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    (folder / "recipe.yaml").write_text(text, encoding)
    return find_recipe(str(folder))


@pytest.mark.parametrize("name", built_in_recipes())
def test_built_in_recipes_load_and_have_results(name):
    recipe = load_recipe(find_recipe(name))
    assert "score" in [stage.name for stage in recipe_stages(recipe)]
    assert f"--recipe {name}" in resource("recipes", name, "RESULTS.md").read_text("utf-8")


def test_later_layers_win_and_null_removes(tmp_path):
    path = recipe_file(tmp_path / "mine", "extends: baseball\ndecode: {beam: 9, max_active: 500}\n")
    recipe = load_recipe(path, assignments=["decode.beam=10", "systems.web=null"])
    assert (recipe.name, recipe.decode.beam, recipe.decode.max_active) == ("mine", 10, 500)
    assert recipe.decode.lattice_beam == 6
    assert "web" not in recipe.systems
    assert "baseline" in recipe.systems


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_paths_are_taken_from_the_recipes_folder(tmp_path, encoding):
    (tmp_path / "試合 データ").mkdir()
    path = recipe_file(tmp_path, "extends: baseball\r\ngames: 試合 データ\r\n", encoding)
    assert load_recipe(path).games == (tmp_path / "試合 データ").resolve()


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("decode: {beem: 9}", "unknown setting 'decode.beem'. Did you mean 'beam'?"),
        ("decode: {beam: wide}", "decode.beam"),
        ("systems: {paper: {lm: tdml}}", "'tdml' is not defined. Did you mean 'tdlm'?"),
        ("acoustic: {mono: {from: triphone}}", "acoustic.mono.from"),
        ("systems: {best: {acoustic: mono, lm: web}}", "winner on dev"),
        ("systems: {../up: {acoustic: mono, lm: web}}", "systems.../up"),
        ("systems: {paper: {after: basline}}", "Did you mean 'baseline'?"),
        ("version: 2", "Upgrade jikkyo"),
    ],
)
def test_a_mistake_is_reported_at_its_line(tmp_path, line, expected):
    path = recipe_file(tmp_path, f"extends: baseball\n\n{line}\n")
    with pytest.raises(InputError) as caught:
        load_recipe(path)
    assert (caught.value.path, caught.value.line) == (path, 3)
    assert expected in caught.value.cause


@pytest.mark.parametrize("name", built_in_recipes())
def test_any_system_can_be_left_out(name):
    path = find_recipe(name)
    systems = load_recipe(path).systems
    for system in systems if len(systems) > 1 else ():
        kept = load_recipe(path, assignments=[f"systems.{system}=null"]).systems
        assert kept.keys() == systems.keys() - {system}


def test_a_system_whose_lender_is_left_out_tunes_its_own_weights():
    recipe = load_recipe(find_recipe("baseball"), assignments=["systems.paper=null"])
    assert recipe.systems["unpooled"].weights_of is None
    assert recipe.systems["no-cues"].weights_of == "situation"


def test_one_seed_reaches_every_group_that_has_none_of_its_own():
    recipe = load_recipe(find_recipe("demo"), assignments=["seed=7", "acoustic.mono.seed=0"])
    groups = (recipe.simulate.games, recipe.simulate.speech, *recipe.situation.values())
    assert {group.seed for group in groups} == {7}
    assert [entry.seed for entry in recipe.acoustic.values()] == [0, 7, 7, 7]


def test_the_graphs_scales_reach_the_aligners():
    changes = [
        "graph.transition_scale=0.5",
        "graph.skip_scale=1",
        "acoustic.sat.align.skip_scale=0",
    ]
    recipe = load_recipe(find_recipe("demo"), assignments=changes)
    aligners = [recipe.adapted["normal"].align, *(each.align for each in recipe.acoustic.values())]
    assert {each.transition_scale for each in aligners} == {0.5}
    assert [each.skip_scale for each in aligners] == [1, 1, 1, 1, 0]


@pytest.mark.parametrize("name", built_in_recipes())
def test_settings_yaml_gives_the_same_recipe_from_any_folder(name, tmp_path, monkeypatch):
    monkeypatch.chdir(write_files(tmp_path, {"mine.arpa": "", "corpus": ""}))
    changes = [
        "seed=3",
        "graph.skip_scale=1",
        "lm.mine.arpa=mine.arpa",
        "corpus.dev_speakers=['08', '1e3', 'no']",
    ]
    recipe = load_recipe(find_recipe(name), assignments=changes)
    SettingsFile(recipe, Work(tmp_path / "run")).update(recipe.stages)
    expected = load_recipe(
        find_recipe(name), assignments=[*changes, "seed=4", f"lm.mine.arpa={tmp_path}/mine.arpa"]
    )
    monkeypatch.chdir(tmp_path / "run")
    again = load_recipe(find_recipe(str(tmp_path / "run")), assignments=["seed=4"])
    assert again.model_dump_json() == expected.model_dump_json()  # in the same order too


def test_a_users_own_settings_yaml_is_kept(tmp_path):
    write_files(tmp_path, {"settings.yaml": "mine: 1\n"})
    SettingsFile(load_recipe(find_recipe("an4")), Work(tmp_path)).update([])
    assert (tmp_path / "settings.yaml.kept").read_text() == "mine: 1\n"


def test_a_mistake_in_an_option_names_the_option():
    with pytest.raises(InputError, match=r"^--set decode\.beem=9: unknown setting"):
        load_recipe(find_recipe("demo"), assignments=["decode.beem=9"])


def test_recipes_that_extend_each_other_are_refused(tmp_path):
    recipe_file(tmp_path / "a", "extends: ../b\n")
    with pytest.raises(InputError, match="extends itself"):
        load_recipe(recipe_file(tmp_path / "b", "extends: ../a\n"))
