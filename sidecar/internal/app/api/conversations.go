package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
)

func (s *Server) conversationRoutes() []route {
	return []route{
		{http.MethodPost, "/estimates", withBody(http.StatusOK, MaxBody, s.estimate, "text")},
		{http.MethodGet, "/conversations", answer(http.StatusOK, plain(s.conversations))},
		{http.MethodPost, "/conversations", withBody(http.StatusCreated, MaxBody, s.converse, "search", "nym", "text")},
		{http.MethodGet, "/conversations/:id", answer(http.StatusOK, byID(s.conversation))},
		{http.MethodDelete, "/conversations/:id", noContent(func(c echo.Context) error { return s.Journalist.DeleteConversation(c.Param("id")) })},
		{http.MethodPost, "/conversations/:id/messages", withBody(http.StatusCreated, MaxBody, s.send, "text")},
		{http.MethodPost, "/conversations/:id/read", noContent(func(c echo.Context) error { return s.Journalist.MarkRead(c.Param("id")) })},
		{http.MethodPost, "/conversations/:id/close", answer(http.StatusOK, s.changing(s.Journalist.CloseConversation))},
		{http.MethodPost, "/conversations/:id/block", answer(http.StatusOK, s.changing(s.Journalist.Block))},
		{http.MethodPut, "/conversations/:id/expiry", withBody(http.StatusOK, MaxBody, s.setExpiry, "expireAfterSeconds")},
		{http.MethodPut, "/conversations/:id/label", withBody(http.StatusOK, MaxBody, s.setLabel, "label")},
	}
}

type EstimateRequest struct {
	Text         string `json:"text"`
	Conversation string `json:"conversation,omitempty"`
}

func (s *Server) estimate(_ echo.Context, request EstimateRequest) (talk.Estimate, error) {
	return s.Journalist.EstimateDelay(request.Conversation, request.Text)
}

// Conversation adds what the querier searched for, which conversations themselves do not keep.
type Conversation struct {
	talk.Conversation
	querier.Topic
}

type Conversations struct {
	Conversations []Conversation `json:"conversations"`
}

func (s *Server) conversations() (Conversations, error) {
	all, err := s.Journalist.Conversations()
	if err != nil {
		return Conversations{}, err
	}
	described := make([]Conversation, len(all))
	for i := 0; i < len(all) && err == nil; i++ {
		described[i], err = s.withTopic(all[i], nil)
	}
	return Conversations{described}, err
}

func (s *Server) conversation(id string) (Conversation, error) {
	return s.withTopic(s.Journalist.GetConversation(id))
}

func (s *Server) withTopic(conversation talk.Conversation, err error) (Conversation, error) {
	if err != nil || conversation.Search == "" {
		return Conversation{Conversation: conversation}, err
	}
	topic, err := s.Journalist.Topic(conversation.Search)
	return Conversation{conversation, topic}, err
}

type ConversationRequest struct {
	Search        string `json:"search"`
	Nym           string `json:"nym"`
	Text          string `json:"text"`
	AttachMatches bool   `json:"attachMatches,omitempty"`
}

func (s *Server) converse(_ echo.Context, request ConversationRequest) (Conversation, error) {
	return s.withTopic(s.Journalist.Converse(request.Search, request.Nym, request.Text, request.AttachMatches))
}

type MessageRequest struct {
	Text          string `json:"text"`
	AttachMatches bool   `json:"attachMatches,omitempty"`
}

func (s *Server) send(c echo.Context, request MessageRequest) (talk.Message, error) {
	return s.Journalist.Send(c.Param("id"), request.Text, request.AttachMatches)
}

// changing answers with the conversation as a change leaves it.
func (s *Server) changing(change func(id string) error) func(echo.Context) (Conversation, error) {
	return byID(func(id string) (Conversation, error) {
		if err := change(id); err != nil {
			return Conversation{}, err
		}
		return s.conversation(id)
	})
}

type Expiry struct {
	ExpireAfterSeconds int `json:"expireAfterSeconds"`
}

func (s *Server) setExpiry(c echo.Context, request Expiry) (Conversation, error) {
	return s.changing(func(id string) error { return s.Journalist.SetExpiry(id, request.ExpireAfterSeconds) })(c)
}

type Label struct {
	Label string `json:"label"`
}

func (s *Server) setLabel(c echo.Context, request Label) (Conversation, error) {
	return s.changing(func(id string) error { return s.Journalist.SetLabel(id, request.Label) })(c)
}
