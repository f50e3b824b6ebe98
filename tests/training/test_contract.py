import pytest
import torch
from omegaconf import OmegaConf
from torch import nn

from delineate import InputError
from delineate.training.contract import build_network, check_network


class Trial(nn.Module):
    """A valid network, whose logits `finish` may spoil."""

    def __init__(self, finish):
        super().__init__()
        self.layer, self.finish = nn.Linear(1, 5), finish

    def forward(self, windows):
        return self.finish(self.layer(windows[:, :, None]))


@pytest.mark.parametrize(
    ("finish", "message"),
    [
        (lambda logits: logits.transpose(1, 2), r"\(3, 5, 370\) for 3 windows; .* \(3, 370, 5\)"),
        (lambda logits: (logits, logits[:, 0]), r"judgements of shape \(3, 5\)"),
        (lambda logits: (logits,) * 3, "first two or all four"),
        (lambda logits: {"classes": logits}, "returns dict"),
        (lambda logits: logits.softmax(dim=2), "leave out the last softmax"),
        (lambda logits: logits / 0, "not finite"),
        (lambda logits: logits.detach(), "no trainable weight"),
        (lambda logits: logits @ logits, "forward failed on windows of shape"),
        (lambda logits: logits.cummax(dim=1).values, "does not run as ONNX"),
        (lambda logits: logits * int(logits.shape[0]), "other results as ONNX"),
    ],
)
def test_a_breach_of_the_contract_is_one_line(finish, message):
    with pytest.raises(InputError, match=message) as error:
        check_network(Trial(finish))
    assert "\n" not in str(error.value)


def test_the_check_leaves_a_good_network_as_it_was():
    network = Trial(lambda logits: (logits, logits[:, 0, :2]))
    state = torch.get_rng_state()
    check_network(network)
    assert network.training
    assert torch.equal(torch.get_rng_state(), state)


@pytest.mark.parametrize(
    ("target", "message"),
    [("nowhere.Net", "cannot be imported"), ("torch.nn.Linear", "could not be built")],
)
def test_a_network_that_cannot_be_built_says_why(target, message):
    with pytest.raises(InputError, match=message):
        build_network(OmegaConf.create({"_target_": target}))
